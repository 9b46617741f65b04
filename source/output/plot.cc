// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "output/canvas.h"
#include "output/plot.h"

namespace dealpw::internal
{
  namespace
  {
    // Blue for -1, white for 0 and red for 1, darkening evenly to both ends.
    Canvas::Color
    diverging_color(const double value)
    {
      constexpr std::array<Canvas::Color, 7> stops{{{{16, 48, 110}},
                                                    {{52, 116, 186}},
                                                    {{150, 194, 226}},
                                                    {{248, 247, 244}},
                                                    {{243, 172, 138}},
                                                    {{204, 76, 62}},
                                                    {{112, 12, 34}}}};
      const double position = 3 * (std::clamp(value, -1., 1.) + 1);
      const int i = std::min(static_cast<int>(position), 5);
      Canvas::Color color{};
      for (std::size_t c = 0; c < 3; ++c)
        color[c] =
          stops[i][c] + (position - i) * (stops[i + 1][c] - stops[i][c]);
      return color;
    }


    // The top half percent saturates, or a point source would hide the waves.
    double
    color_range(const Raster &raster)
    {
      std::vector<float> sizes;
      for (const float value : raster.values)
        if (value != Raster::blank && value != 0 && std::isfinite(value))
          sizes.push_back(std::abs(value));
      if (sizes.empty())
        return 1;
      const auto nth = sizes.end() - 1 - static_cast<long>(sizes.size() / 200);
      std::nth_element(sizes.begin(), nth, sizes.end());
      return *nth;
    }


    // At most about `most` multiples of 1, 2 or 5 times a power of ten.
    std::vector<double>
    round_ticks(const double lower, const double upper, const double most)
    {
      const double least_step = (upper - lower) / std::clamp(most, 1., 10.);
      const double decade = std::pow(10., std::floor(std::log10(least_step)));
      double step = 10 * decade;
      for (const double factor : {5, 2, 1})
        if (factor * decade >= least_step)
          step = factor * decade;

      std::vector<double> ticks;
      const double first = std::ceil(lower / step - 1e-9);
      for (int i = 0; i <= 10 && first + i <= upper / step + 1e-9; ++i)
        ticks.push_back((first + i) * step);
      return ticks;
    }
  } // namespace


  std::string
  plot(const Raster &raster, const std::string &title)
  {
    const int width = raster.size[0];
    const int height = raster.size[1];
    const int em = std::max(13, std::max(width, height) / 64);
    const int left = 8 * em;
    const int top = 3 * em;
    const int right = left + width;
    const int bottom = top + height;
    const int bar_left = right + 2 * em;
    const int bar_right = bar_left + 3 * em / 2;
    const int bar_height = std::max(height, 10 * em);
    const double pen = em / 12.;
    Canvas canvas(std::max(bar_right + 9 * em,
                           left + em * static_cast<int>(title.size())),
                  top + std::max(height + 5 * em, bar_height + em));

    const double range = color_range(raster);
    for (int y = 0; y < height; ++y)
      for (int x = 0; x < width; ++x)
        {
          const float value =
            raster.values[static_cast<std::size_t>(y) * width + x];
          canvas.paint(left + x,
                       bottom - 1 - y,
                       value != Raster::blank && std::isfinite(value) ?
                         diverging_color(value / range) :
                         Canvas::Color{{170, 170, 170}});
        }
    for (int y = 0; y < bar_height; ++y)
      for (int x = bar_left; x < bar_right; ++x)
        canvas.paint(x, top + y, diverging_color(1 - 2. * y / bar_height));

    const auto frame = [&](const int x0, const int x1, const int y1) {
      for (const int x : {x0 - 1, x1})
        canvas.line(x, top - 1, x, y1, pen);
      for (const int y : {top - 1, y1})
        canvas.line(x0 - 1, y, x1, y, pen);
    };
    frame(left, right, bottom);
    frame(bar_left, bar_right, top + bar_height);

    const auto share = [&](const std::size_t axis, const double tick) {
      return (tick - raster.lower[axis]) /
             (raster.upper[axis] - raster.lower[axis]);
    };
    for (const double tick :
         round_ticks(raster.lower[0], raster.upper[0], width / (7. * em)))
      {
        const double x = std::round(left - 1 + (width + 1) * share(0, tick));
        canvas.line(x, bottom, x, bottom + 0.4 * em, pen);
        canvas.text(rounded(tick, 7), x, bottom + 1.4 * em, em, 0.5);
      }
    for (const double tick :
         round_ticks(raster.lower[1], raster.upper[1], height / (4. * em)))
      {
        const double y = std::round(bottom - (height + 1) * share(1, tick));
        canvas.line(left - 0.5 * em, y, left - 1, y, pen);
        canvas.text(rounded(tick, 7), left - em, y, em, 1);
      }
    for (const double tick : round_ticks(-range, range, bar_height / (2. * em)))
      {
        const double y = std::round(top + bar_height * (1 - tick / range) / 2);
        canvas.line(bar_right, y, bar_right + 0.4 * em, y, pen);
        canvas.text(rounded(tick), bar_right + em, y, em, 0);
      }

    canvas.text(
      {raster.axis_names[0]}, left + width / 2., bottom + 3.3 * em, em, 0.5);
    canvas.text({raster.axis_names[1]}, 1.2 * em, top + height / 2., em, 0.5);
    canvas.text(title, left, 1.5 * em, 1.1 * em, 0);
    return canvas.to_png();
  }
} // namespace dealpw::internal
