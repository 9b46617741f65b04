// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_blocks_couplings_h
#define dealpw_solvers_blocks_couplings_h

#include "solvers/blocks/halo.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::internal
{
  /**
   * The blocks off the diagonal, in the rows of this rank, and two colors for
   * the blocks. No two *red* blocks are coupled, and the others are *black*. On
   * a grid, the colors are those of a chessboard. They do not depend on the
   * number of ranks.
   */
  struct Couplings
  {
    enum Color
    {
      red,
      black
    };

    /** All blocks of the matrix must have one size. Collective. */
    explicit Couplings(const MatrixData &matrix);

    /** A block of a term's matrix. */
    struct Kind
    {
      SharedHermitian matrix;
      unsigned int row;
      unsigned int column;
    };

    /** Blocks are numbered as on this rank, and then its ghosts. */
    struct Entry
    {
      unsigned int kind;
      unsigned int row;
      unsigned int column;
    };

    std::vector<Kind> kinds;
    std::vector<Entry> entries;

    /** For each block, its color and its place among those of that color. */
    std::vector<Color> colors;
    std::vector<unsigned int> slots;

    /** For each color. The slots of its ghosts follow those of its blocks. */
    std::array<std::vector<unsigned int>, 2> owned;
    std::array<Halo, 2> halos;
  };
} // namespace dealpw::internal

#endif
