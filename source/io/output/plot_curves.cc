// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/text.h"
#include "io/output/canvas.h"
#include "io/output/plot.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr int em = 13;
    constexpr Canvas::Color grid_color = 0xD7D7D7;

    // Okabe and Ito's colors, which the color-blind can tell apart.
    constexpr std::array<Canvas::Color, max_curves> curve_colors{{0x0072B2,
                                                                  0xD55E00,
                                                                  0x009E73,
                                                                  0xCC79A7,
                                                                  0xE69F00,
                                                                  0x56B4E9,
                                                                  0x000000,
                                                                  0xF0E442}};


    /** The least and the greatest of the finite points along an axis. */
    std::array<double, 2>
    range_of(const std::vector<Curve> &curves, const std::size_t axis)
    {
      std::vector<double> values;
      for (const Curve &curve : curves)
        for (const auto &point : curve.points)
          if (std::isfinite(point[axis]))
            values.push_back(point[axis]);
      if (values.empty())
        return {{0, 1}};
      const auto [least, most] =
        std::minmax_element(values.begin(), values.end());

      // Rounding must not look like a change of the level.
      const double margin = axis == 1 ? std::max(0.5, (*most - *least) / 20) :
                            *least == *most ? *most / 10 :
                                              0;
      return {{*least - margin, *most + margin}};
    }
  } // namespace


  std::string
  plot(std::vector<Curve> curves, const std::string &title)
  {
    constexpr int left = 6 * em;
    constexpr int right = left + 720;
    constexpr int top = 3 * em;
    constexpr int bottom = top + 400;
    curves.resize(std::min(curves.size(), max_curves));
    std::size_t n_letters = 0;
    for (const Curve &curve : curves)
      n_letters = std::max(n_letters, curve.label.size());
    Canvas canvas(right + em * (5 + static_cast<int>(n_letters)),
                  bottom + 5 * em);

    const auto xs = range_of(curves, 0);
    const auto ys = range_of(curves, 1);
    const auto x_of = [&](const double x) {
      return left + (right - left) * (x - xs[0]) / (xs[1] - xs[0]);
    };
    const auto y_of = [&](const double y) {
      return bottom - (bottom - top) * (y - ys[0]) / (ys[1] - ys[0]);
    };
    for (const double tick : round_ticks(xs[0], xs[1], 8))
      {
        const double x = std::round(x_of(tick));
        canvas.line({{x, top}, {x, bottom}}, 1, grid_color);
        canvas.text(rounded(tick, 10), x, bottom + 1.2 * em, em, 0.5);
      }
    for (const double tick : round_ticks(ys[0], ys[1], 8))
      {
        const double y = std::round(y_of(tick));
        canvas.line({{left, y}, {right, y}}, 1, grid_color);
        canvas.text(rounded(tick, 10), left - 0.7 * em, y, em, 1);
      }
    canvas.frame(left, top, right, bottom, 1);

    for (std::size_t c = 0; c < curves.size(); ++c)
      {
        auto &points = curves[c].points;
        std::stable_sort(points.begin(),
                         points.end(),
                         [](const auto &a, const auto &b) {
                           return a[0] < b[0];
                         });
        std::optional<Canvas::Point> previous;
        for (const auto &[frequency, value] : points)
          if (std::isfinite(value))
            {
              const Canvas::Point point{x_of(frequency), y_of(value)};
              canvas.line({previous.value_or(point), point},
                          2,
                          curve_colors[c]);
              if (points.size() <= 100)
                canvas.line({point, point}, 5, curve_colors[c]);
              previous = point;
            }
          else
            previous.reset();
        const double y = top + em * (1 + 2. * c);
        if (!curves[c].label.empty())
          canvas.line({{right + em, y}, {right + 3 * em, y}},
                      3,
                      curve_colors[c]);
        canvas.text(curves[c].label, right + 3.7 * em, y, em, 0);
      }
    canvas.text(
      "frequency in Hz", (left + right) / 2., bottom + 3.3 * em, em, 0.5);
    canvas.text(title, left, 1.5 * em, 1.1 * em, 0);
    return canvas.to_png();
  }


  std::string
  polar_plot(const std::vector<double> &levels,
             const std::array<unsigned int, 2> &axes,
             const std::string &title)
  {
    constexpr int radius = 260;
    constexpr double span = 40;
    constexpr int x0 = radius + 5 * em;
    constexpr int y0 = radius + 6 * em;
    Canvas canvas(2 * x0, y0 + radius + 3 * em);

    double rim = -1000;
    for (const double level : levels)
      if (std::isfinite(level))
        rim = std::max(rim, 5 * std::ceil(level / 5));
    const auto place = [&](const double level, const double turns) {
      const double r =
        std::isfinite(level) ? std::max(0., 1 - (rim - level) / span) : 0;
      return Canvas::Point{x0 + radius * r * std::cos(2 * pi * turns),
                           y0 - radius * r * std::sin(2 * pi * turns)};
    };
    const auto draw = [&](const std::vector<double> &values,
                          const double pen,
                          const Canvas::Color color) {
      const std::size_t n = values.size();
      std::vector<Canvas::Point> loop(n + 1);
      for (std::size_t i = 0; i <= n; ++i)
        loop[i] = place(values[i % n], 1. * i / n);
      canvas.line(loop, pen, color);
    };

    for (int degrees = 0; degrees < 360; degrees += 30)
      {
        const auto label = place(rim + 3.8, degrees / 360.);
        canvas.line({{x0, y0}, place(rim, degrees / 360.)}, 1, grid_color);
        canvas.text(degrees == 0 || degrees == 90 ?
                      std::string{"xyz"[axes[degrees / 90]]} :
                      join(degrees),
                    label.x,
                    label.y,
                    em,
                    0.5);
      }
    for (int below = 0; below < span; below += 10)
      draw(std::vector<double>(180, rim - below), 1, grid_color);
    draw(levels, 2, curve_colors[0]);
    for (int below = 0; below < span; below += 10)
      {
        const auto label = place(rim - below - 1.5, 105 / 360.);
        canvas.text(join(rim - below), label.x, label.y, 0.85 * em, 0.5);
      }
    canvas.text(title, em, 1.5 * em, 1.1 * em, 0);
    return canvas.to_png();
  }
} // namespace dealpw::internal
