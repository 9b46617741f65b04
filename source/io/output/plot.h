// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_output_plot_h
#define dealpw_io_output_plot_h

#include <limits>
#include <optional>
#include <string>

#include "io/output/lattice.h"

// The functions that plot return the bytes of a PNG file.
namespace dealpw::internal
{
  class SampleGrid;

  /** The horizontal and the vertical axis of a plane across `normal`. */
  inline std::array<unsigned int, 2>
  plane_axes(const unsigned int normal)
  {
    return {{normal == 0 ? 1U : 0U, normal == 2 ? 1U : 2U}};
  }


  /** A real field on the pixels of a plane. */
  struct Raster
  {
    /** The value of a pixel outside the mesh, which any other exceeds. */
    static constexpr float blank = std::numeric_limits<float>::lowest();

    Raster() = default;

    /**
     * The plane of a box across the axis `normal`, which is 2 in 2D. Its longer
     * side has `n_pixels`. Refuses a `level` outside the box; the default is
     * its middle.
     */
    Raster(const Box &box,
           unsigned int normal,
           std::optional<double> level,
           double n_pixels);

    /** ",  y = 0.3", for a title in 3D. */
    std::string
    describe_plane() const;

    Lattice pixels;
    unsigned int normal = 2;

    /** Row by row from the bottom. */
    std::vector<float> values;
  };


  /** The raster with axes, a title and a color bar. Without a `range`, the bar
   * is centered on zero. */
  std::string
  plot(const Raster &raster,
       const std::string &title,
       const std::optional<std::array<double, 2>> &range = {});

  /** A file's samples as they lie on a mesh with the bounding box `mesh`. The
   * last arguments are those of a Raster. */
  std::string
  plot(const SampleGrid &grid,
       const std::string &title,
       const Box &mesh,
       unsigned int normal,
       std::optional<double> level);


  /** Values over the frequency in Hz. Those that are not finite are gaps. */
  struct Curve
  {
    std::string label;
    std::vector<std::array<double, 2>> points;
  };

  /** The colors tell no more curves apart. */
  inline constexpr std::size_t max_curves = 8;

  std::string
  plot(std::vector<Curve> curves, const std::string &title);

  /** The top 40 dB of levels at equally spaced angles, which run from the first
   * of the `axes` towards the second. */
  std::string
  polar_plot(const std::vector<double> &levels,
             const std::array<unsigned int, 2> &axes,
             const std::string &title);

  /** At most about `most` multiples of 1, 2 or 5 times a power of ten. */
  std::vector<double>
  round_ticks(double lower, double upper, double most);
} // namespace dealpw::internal

#endif
