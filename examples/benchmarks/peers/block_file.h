// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_block_file_h
#define dealpw_benchmarks_block_file_h

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "report.h"

namespace dealpw::peers
{
  /**
   * A Hermitian system in a scratch file, so that a peer's process holds none
   * of our assembly. The matrix has a dense block for each cell and each face.
   * Only the pattern and the right side are kept in memory.
   */
  struct BlockFile
  {
    /** The cells of a block's rows and columns. The first is not the less. */
    using Cells = std::array<std::size_t, 2>;

    /** Gets a block's number and its entries, column by column. */
    using Visitor = std::function<void(std::size_t, std::vector<Complex> &)>;

    /** Read all but the entries. */
    static BlockFile
    open(const std::string &path);

    /** Write the file. `fill` gets each block as zeros, and sets it. */
    void
    write(const Visitor &fill) const;

    /** Read the blocks, one at a time. */
    void
    for_each_block(const Visitor &visit) const;

    /** ‖b - Ax‖/‖b‖. */
    double
    relative_residual(const std::vector<Complex> &solution) const;

    std::size_t
    n_cells() const;

    std::string path;
    std::size_t block_size = 0;
    std::vector<Cells> pattern;
    std::vector<Complex> rhs;
  };
} // namespace dealpw::peers

#endif
