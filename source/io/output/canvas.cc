// SPDX-License-Identifier: LGPL-2.1-or-later

#ifdef DEALPW_WITH_PNG
#  include <png.h>
#endif

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.h"
#include "io/output/canvas.h"

namespace dealpw::internal
{
  namespace
  {
    // The labels of plots need only these characters. FreeType, cairo and libgd
    // would each add a dependency and, for smooth text of any size, a font file
    // at run time, which compute nodes often lack. On Debian 12, cairo also
    // needs 16 more libraries and 13 ms to start, and libgd 49 and 20 ms.
    //
    // Pen strokes are digit pairs "xy". The baseline is y = 2, and capitals
    // reach y = 9.
    const std::map<char, std::string> glyphs{
      {'0', "123243483919080312"},
      {'1', "172922 1232"},
      {'2', "08193948460242"},
      {'3', "08193948473626 364543321203"},
      {'4', "32390444"},
      {'5', "490906364543321203"},
      {'6', "3929070312324345361605"},
      {'7', "094912"},
      {'8', "16070819394847361605031232434536"},
      {'9', "1222444839190806153546"},
      {'.', "2222"},
      {',', "2311"},
      {'-', "1535"},
      {'+', "0545 2327"},
      {'=', "0444 0646"},
      {'B', "02093948473606 3645433202"},
      {'H', "0209 4249 0646"},
      {'R', "02093948463505 2542"},
      {'a', "173746421203041545"},
      {'b', "09023243463707"},
      {'c', "471706031242"},
      {'d', "49421203061747"},
      {'e', "421203061737464505"},
      {'f', "4939282222 1747"},
      {'g', "4717060413 1343 47413010"},
      {'h', "0902 07374642"},
      {'i', "172722 1232 2929"},
      {'l', "192922 1232"},
      {'m', "0207374642 2722"},
      {'n', "0207374642"},
      {'o', "120306173746433212"},
      {'p', "00073746433202"},
      {'q', "40471706031242"},
      {'r', "1217 15273747"},
      {'s', "471706153544433202"},
      {'t', "19132242 0747"},
      {'u', "0703123243 4742"},
      {'v', "072247"},
      {'w', "17050312232523324345 4537"},
      {'x', "0742 0247"},
      {'y', "0722 47221000"},
      {'z', "07470242"}};
  } // namespace


  Canvas::Canvas(const int width, const int height)
    : width(width)
    , height(height)
    , pixels(std::size_t{3} * width * height, 255)
  {
  }


  void
  Canvas::paint(const int x,
                const int y,
                const Color &color,
                const double opacity)
  {
    if (x < 0 || x >= width || y < 0 || y >= height)
      return;
    for (std::size_t c = 0; c < 3; ++c)
      {
        unsigned char &value =
          pixels[3 * (static_cast<std::size_t>(y) * width + x) + c];
        value = static_cast<unsigned char>(
          std::lround(value + opacity * (color[c] - value)));
      }
  }


  void
  Canvas::line(const double x0,
               const double y0,
               const double x1,
               const double y1,
               const double pen,
               const Color &color)
  {
    const double dx = x1 - x0;
    const double dy = y1 - y0;
    const double length_squared = std::max(dx * dx + dy * dy, 1e-12);
    for (int y = static_cast<int>(std::min(y0, y1) - pen);
         y <= std::max(y0, y1) + pen;
         ++y)
      for (int x = static_cast<int>(std::min(x0, x1) - pen);
           x <= std::max(x0, x1) + pen;
           ++x)
        {
          const double t =
            std::clamp(((x - x0) * dx + (y - y0) * dy) / length_squared,
                       0.,
                       1.);
          const double distance = std::hypot(x - x0 - t * dx, y - y0 - t * dy);
          paint(x, y, color, std::clamp(pen / 2 + 0.5 - distance, 0., 1.));
        }
  }


  void
  Canvas::frame(const double x0,
                const double y0,
                const double x1,
                const double y1,
                const double pen)
  {
    for (const double x : {x0, x1})
      line(x, y0, x, y1, pen);
    for (const double y : {y0, y1})
      line(x0, y, x1, y, pen);
  }


  void
  Canvas::text(const std::string &text,
               const double x,
               const double y,
               const double text_height,
               const double anchor)
  {
    const double unit = text_height / 7;
    const double advance = 6 * unit;
    double left =
      x - anchor * (static_cast<double>(text.size()) * advance - 2 * unit);
    for (const char c : text)
      {
        if (const auto glyph = glyphs.find(c); glyph != glyphs.end())
          for (const std::string &stroke : split(glyph->second, ' '))
            for (std::size_t i = 0; i + 3 < stroke.size(); i += 2)
              line(left + unit * (stroke[i] - '0'),
                   y + unit * (5.5 - (stroke[i + 1] - '0')),
                   left + unit * (stroke[i + 2] - '0'),
                   y + unit * (5.5 - (stroke[i + 3] - '0')),
                   unit * (c == '.' ? 1.4 : 0.75));
        left += advance;
      }
  }


  std::string
  Canvas::to_png() const
  {
#ifdef DEALPW_WITH_PNG
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = width;
    image.height = height;
    image.format = PNG_FORMAT_RGB;

    // libpng has one thread, and its filters take seconds on a large image.
    if (width * height > 2000000)
      image.flags = PNG_IMAGE_FLAG_FAST;

    // Data that does not compress grows by far less than this.
    png_alloc_size_t size = 2 * pixels.size() + 4096;
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(
          &image, bytes.data(), &size, 0, pixels.data(), 0, nullptr) == 0)
      refuse("cannot encode the picture: ", image.message);
    bytes.resize(size);
    return bytes;
#else
    refuse("This dealpw was built without libpng, and cannot write pictures.");
#endif
  }
} // namespace dealpw::internal
