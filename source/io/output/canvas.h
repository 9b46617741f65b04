// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_canvas_h
#define dealpw_canvas_h

#include <cstdint>
#include <string>
#include <vector>

namespace dealpw::internal
{
  /** An image to draw on, with y running down from the top left. Pixels are
   * centered on whole coordinates. */
  class Canvas
  {
  public:
    struct Point
    {
      double x;
      double y;
    };

    /** 0xRRGGBB. */
    using Color = std::uint32_t;

    static constexpr Color ink = 0x282828;

    /** A white image. */
    Canvas(const int width, const int height)
      : width(width)
      , height(height)
      , pixels(static_cast<std::size_t>(width) * height, 0xFFFFFF)
    {
    }

    Color &
    pixel(const int x, const int y)
    {
      return pixels[static_cast<std::size_t>(y) * width + x];
    }

    /** A line through the points, with round ends. Two equal points make a dot.
     */
    void
    line(const std::vector<Point> &points, double thickness, Color color = ink);

    void
    frame(const double x0,
          const double y0,
          const double x1,
          const double y1,
          const double thickness)
    {
      line({{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, {x0, y0}}, thickness);
    }

    /** Write UTF-8 whose capitals are `size` high. (x, y) is at half that
     * height, and at the share `anchor` of the width. */
    void
    text(
      const std::string &text, double x, double y, double size, double anchor);

    /** The bytes of a PNG file. */
    std::string
    to_png() const;

  private:
    int width;
    int height;
    std::vector<Color> pixels;
  };
} // namespace dealpw::internal

#endif
