// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "io/output/canvas.h"

#ifdef DEALPW_WITH_CAIRO
#  include <cairo/cairo.h>
#  include <png.h>

namespace dealpw::internal
{
  namespace
  {
    /** Run `work` with a Cairo context that draws on the pixels. */
    template <typename Work>
    void
    draw(std::vector<Canvas::Color> &pixels,
         const int width,
         const Canvas::Color color,
         const Work &work)
    {
      cairo_surface_t *const surface = cairo_image_surface_create_for_data(
        reinterpret_cast<unsigned char *>(pixels.data()),
        CAIRO_FORMAT_RGB24,
        width,
        static_cast<int>(pixels.size() / width),
        4 * width);
      cairo_t *const context = cairo_create(surface);
      cairo_translate(context, 0.5, 0.5);
      cairo_set_source_rgb(context,
                           (color >> 16) / 255.,
                           (color >> 8 & 255) / 255.,
                           (color & 255) / 255.);
      work(context);
      const cairo_status_t status = cairo_status(context);
      cairo_destroy(context);
      cairo_surface_destroy(surface);
      if (status != CAIRO_STATUS_SUCCESS)
        refuse("cannot draw the picture: ", cairo_status_to_string(status));
    }
  } // namespace


  void
  Canvas::line(const std::vector<Point> &points,
               const double thickness,
               const Color color)
  {
    draw(pixels, width, color, [&](cairo_t *const context) {
      cairo_set_line_width(context, thickness);
      cairo_set_line_cap(context, CAIRO_LINE_CAP_ROUND);
      cairo_set_miter_limit(context, 2);
      for (const auto &[x, y] : points)
        cairo_line_to(context, x, y);
      cairo_stroke(context);
    });
  }


  void
  Canvas::text(const std::string &text,
               const double x,
               const double y,
               const double size,
               const double anchor)
  {
    // On a machine without fonts, Cairo takes one that is built into it.
    draw(pixels, width, ink, [&](cairo_t *const context) {
      cairo_set_font_size(context, size / 0.73);
      cairo_text_extents_t extents;
      cairo_text_extents(context, text.c_str(), &extents);
      cairo_move_to(context, x - anchor * extents.x_advance, y + size / 2);
      cairo_show_text(context, text.c_str());
    });
  }


  std::string
  Canvas::to_png() const
  {
    std::vector<unsigned char> rgb(3 * pixels.size());
    for (std::size_t i = 0; i < pixels.size(); ++i)
      for (std::size_t c = 0; c < 3; ++c)
        rgb[3 * i + c] = pixels[i] >> (16 - 8 * c) & 255;

    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = width;
    image.height = height;
    image.format = PNG_FORMAT_RGB;

    // PNG's filters take a second on a large image, and Cairo's own writer
    // cannot leave them out.
    if (pixels.size() > 2000000)
      image.flags = PNG_IMAGE_FLAG_FAST;

    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(
          &image, bytes.data(), &size, 0, rgb.data(), 0, nullptr) == 0)
      refuse("cannot encode the picture: ", image.message);
    bytes.resize(size);
    return bytes;
  }
} // namespace dealpw::internal

#else

namespace dealpw::internal
{
  void
  Canvas::line(const std::vector<Point> &, double, Color)
  {
  }


  void
  Canvas::text(const std::string &, double, double, double, double)
  {
  }


  std::string
  Canvas::to_png() const
  {
    refuse("This dealpw was built without Cairo and libpng, and cannot write "
           "pictures.");
  }
} // namespace dealpw::internal

#endif
