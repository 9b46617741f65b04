// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "io/models/sample_grid.h"
#include "io/output/canvas.h"
#include "io/output/plot.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    using ColorScale = std::array<Canvas::Color, 7>;

    constexpr Canvas::Color blank_color = 0xAAAAAA;

    // Blue, white and red, darkening evenly to both ends.
    constexpr ColorScale diverging_colors{
      {0x10306E, 0x3474BA, 0x96C2E2, 0xF8F7F4, 0xF3AC8A, 0xCC4C3E, 0x700C22}};

    // From pale yellow through green to dark blue.
    constexpr ColorScale rising_colors{
      {0xFCF8C8, 0xC8E4A0, 0x7CC896, 0x38A4A4, 0x2476A8, 0x284492, 0x181854}};


    /** The color at a share of the way along a scale. */
    Canvas::Color
    color_at(const ColorScale &stops, const double share)
    {
      const double position = 6 * std::clamp(share, 0., 1.);
      const int i = std::min(static_cast<int>(position), 5);
      Canvas::Color color = 0;
      for (const unsigned int shift : {0, 8, 16})
        {
          const double from = stops[i] >> shift & 255;
          const double to = stops[i + 1] >> shift & 255;
          color |= std::lround(from + (position - i) * (to - from)) << shift;
        }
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
  } // namespace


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


  Raster::Raster(const Box &box,
                 const unsigned int normal,
                 const std::optional<double> level,
                 const double n_pixels)
    : pixels{box}
    , normal(normal)
  {
    const double plane =
      level.value_or((box.lower[normal] + box.upper[normal]) / 2);
    if (!(plane >= box.lower[normal] && plane <= box.upper[normal]))
      refuse("The slice at ", plane, " lies outside the mesh.");
    pixels.box.lower[normal] = pixels.box.upper[normal] = plane;
    const Position sides{{pixels.step(0), pixels.step(1), pixels.step(2)}};
    const double longest = *std::max_element(sides.begin(), sides.end());
    for (const unsigned int a : plane_axes(normal))
      pixels.counts[a] =
        static_cast<std::size_t>(std::max(16., n_pixels * sides[a] / longest));
  }


  std::string
  Raster::describe_plane() const
  {
    return join(",  ",
                "xyz"[normal],
                " = ",
                rounded(pixels.box.lower[normal], 7));
  }


  std::string
  plot(const Raster &raster,
       const std::string &title,
       const std::optional<std::array<double, 2>> &range)
  {
    const unsigned int across = plane_axes(raster.normal)[0];
    const unsigned int up = plane_axes(raster.normal)[1];
    const Box &box = raster.pixels.box;
    const auto width = static_cast<int>(raster.pixels.counts[across]);
    const auto height = static_cast<int>(raster.pixels.counts[up]);
    const int em = std::max(13, std::max(width, height) / 64);
    const int left = 10 * em;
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

    const ColorScale &colors = range ? rising_colors : diverging_colors;
    const double most = range ? (*range)[1] : color_range(raster);
    const double least = range ? (*range)[0] : -most;
    parallel_for(height, [&](const std::size_t y) {
      for (int x = 0; x < width; ++x)
        {
          const float value = raster.values[y * width + x];
          canvas.pixel(left + x, bottom - 1 - static_cast<int>(y)) =
            value != Raster::blank && std::isfinite(value) ?
              color_at(colors, (value - least) / (most - least)) :
              blank_color;
        }
    });
    for (int y = 0; y < bar_height; ++y)
      for (int x = bar_left; x < bar_right; ++x)
        canvas.pixel(x, top + y) = color_at(colors, 1 - 1. * y / bar_height);
    canvas.frame(left - 1, top - 1, right, bottom, pen);
    canvas.frame(bar_left - 1, top - 1, bar_right, top + bar_height, pen);

    const auto share = [&](const std::size_t axis, const double tick) {
      return (tick - box.lower[axis]) / (box.upper[axis] - box.lower[axis]);
    };
    for (const double tick :
         round_ticks(box.lower[across], box.upper[across], width / (7. * em)))
      {
        const double x =
          std::round(left - 1 + (width + 1) * share(across, tick));
        canvas.line({{x, 1. * bottom}, {x, bottom + 0.4 * em}}, pen);
        canvas.text(rounded(tick, 10), x, bottom + 1.4 * em, em, 0.5);
      }
    for (const double tick :
         round_ticks(box.lower[up], box.upper[up], height / (4. * em)))
      {
        const double y = std::round(bottom - (height + 1) * share(up, tick));
        canvas.line({{left - 0.5 * em, y}, {left - 1., y}}, pen);
        canvas.text(rounded(tick, 10), left - em, y, em, 1);
      }
    for (const double tick : round_ticks(least, most, bar_height / (2. * em)))
      {
        const double y =
          std::round(top + bar_height * (most - tick) / (most - least));
        canvas.line({{1. * bar_right, y}, {bar_right + 0.4 * em, y}}, pen);
        canvas.text(rounded(tick, 6), bar_right + em, y, em, 0);
      }

    canvas.text({"xyz"[across]}, left + width / 2., bottom + 3.3 * em, em, 0.5);
    canvas.text({"xyz"[up]}, 1.2 * em, top + height / 2., em, 0.5);
    canvas.text(title, left, 1.5 * em, 1.1 * em, 0);
    return canvas.to_png();
  }


  std::string
  plot(const SampleGrid &grid,
       const std::string &title,
       const Box &mesh,
       const unsigned int normal,
       const std::optional<double> level)
  {
    const Samples &samples = *grid.samples;
    Raster raster(mesh, normal, level, 800);
    raster.values.resize(raster.pixels.size());
    parallel_ranges(raster.values.size(), [&](std::size_t i, const auto end) {
      for (; i < end; ++i)
        raster.values[i] = static_cast<float>(grid.at(raster.pixels.point(i)));
    });
    const double most =
      std::max({samples.greatest, 1.001 * samples.least, 1e-30});
    return plot(raster,
                samples.counts().size() == 2 ? title :
                                               title + raster.describe_plane(),
                std::array<double, 2>{{samples.least, most}});
  }
} // namespace dealpw::internal
