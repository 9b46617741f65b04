// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_output_vtu_encoding_h
#define dealpw_io_output_vtu_encoding_h

#include <array>
#include <cstdint>
#include <string>
#include <vector>

// The XML of VTK's files. DataOutBase rounds points to single precision, which
// is too coarse for map coordinates, and compresses on one thread.
namespace dealpw::internal
{
  /** The text before the pieces of a VTU file, and that after them. */
  std::string
  vtu_header();

  std::string
  vtu_footer();

  /** A part of an array, compressed by itself, so that threads and ranks can
   * share the work. */
  struct PackedPart
  {
    /** @param repeats Whether many values are equal. Searching for equal values
     * takes most of the time of compressing. */
    template <typename Number>
    static PackedPart
    of(const std::vector<Number> &values, const bool repeats)
    {
      return of_bytes(values.data(), values.size() * sizeof(Number), repeats);
    }

    static PackedPart
    of_bytes(const void *data, std::size_t size, bool repeats);

    std::vector<unsigned char> bytes;

    /** Those of the plain data. */
    std::size_t size = 0;
    unsigned long checksum = 1;
  };

  /** A DataArray with these attributes, whose parts together have less than 4
   * GiB of plain data. */
  std::string
  vtu_array(const std::string &attributes, std::vector<PackedPart> parts);

  /** The points along each axis of a grid, where the first runs fastest. In 2D
   * the last count is 1. */
  using GridSize = std::array<unsigned int, 3>;

  std::size_t
  n_cells_in(const GridSize &grid);

  /** The arrays connectivity, offsets and types for grids whose points follow
   * each other, and follow so many other points and cells. */
  std::array<PackedPart, 3>
  vtu_cells(const std::vector<GridSize> &grids,
            std::size_t n_earlier_points,
            std::size_t n_earlier_cells);

  /** The files of a series, each with the number that ParaView shows as its
   * time. Their names must need no escaping. */
  std::string
  pvd_collection(const std::vector<std::pair<double, std::string>> &files);
} // namespace dealpw::internal

#endif
