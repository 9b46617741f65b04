// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_output_canvas_h
#define dealpw_io_output_canvas_h

#include <array>
#include <string>
#include <vector>

namespace dealpw::internal
{
  /** An image to draw on, with y running down from the top left. */
  class Canvas
  {
  public:
    /** Red, green and blue from 0 to 255. */
    using Color = std::array<double, 3>;

    /** A white image. */
    Canvas(int width, int height);

    /** Lay a color over a pixel. Pixels outside the image are ignored. Threads
     * may paint different pixels at once. */
    void
    paint(int x, int y, const Color &color, double opacity = 1);

    /** A smooth line with round ends. */
    void
    line(double x0,
         double y0,
         double x1,
         double y1,
         double width,
         const Color &color = {{40, 40, 40}});

    /** The sides of a rectangle. */
    void
    frame(double x0, double y0, double x1, double y1, double width);

    /**
     * Write digits and the few letters that plots need, with `w` for ω. (x, y)
     * is at half the height, and at the share `anchor` of the width.
     */
    void
    text(const std::string &text,
         double x,
         double y,
         double height,
         double anchor);

    /** The bytes of a PNG file. */
    std::string
    to_png() const;

  private:
    int width;
    int height;
    std::vector<unsigned char> pixels;
  };
} // namespace dealpw::internal

#endif
