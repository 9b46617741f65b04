// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_output_vtu_encoding_h
#define dealpw_output_vtu_encoding_h

#include <array>
#include <string>
#include <vector>

// The XML of VTK's files. deal.II's writer holds all patches at once, works on
// one thread, and rounds the points to single precision.
namespace dealpw::internal
{
  /** The text before the pieces of a VTU file, and that after them. */
  std::string
  vtu_header();

  std::string
  vtu_footer();

  /**
   * A compressed DataArray of float or double.
   *
   * @param name Empty for the coordinates of the points.
   * @param repeats Whether many values are equal. Searching for equal values
   *   takes most of the time of compressing.
   */
  template <typename Number>
  std::string
  vtu_array(const std::string &name,
            const std::vector<Number> &values,
            bool repeats);

  /** The points along each axis of a grid, where the first runs fastest. In 2D
   * the last count is 1. */
  using GridSize = std::array<unsigned int, 3>;

  /** The opening tag of a piece, and its cells, for grids whose points follow
   * each other. */
  std::string
  vtu_piece_start(const std::vector<GridSize> &grids);

  /** The files of a series, each with the number that ParaView shows as its
   * time. Their names must need no escaping. */
  std::string
  pvd_collection(const std::vector<std::pair<double, std::string>> &files);
} // namespace dealpw::internal

#endif
