// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_output_plot_h
#define dealpw_output_plot_h

#include <array>
#include <limits>
#include <string>
#include <vector>

namespace dealpw::internal
{
  /** A real field on the pixels of a rectangle. */
  struct Raster
  {
    /** The value of a pixel outside the mesh, which any other exceeds. */
    static constexpr float blank = std::numeric_limits<float>::lowest();

    /** For the horizontal and the vertical axis. */
    std::array<char, 2> axis_names{};
    std::array<double, 2> lower{};
    std::array<double, 2> upper{};
    std::array<int, 2> size{};

    /** Row by row from the bottom. */
    std::vector<float> values;
  };

  /** A PNG of the raster with axes, a title and a color bar about zero. */
  std::string
  plot(const Raster &raster, const std::string &title);
} // namespace dealpw::internal

#endif
