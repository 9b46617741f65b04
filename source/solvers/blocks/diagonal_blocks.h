// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_blocks_diagonal_blocks_h
#define dealpw_solvers_blocks_diagonal_blocks_h

#include "solvers/system/matrix_data.h"

namespace dealpw::internal
{
  /** Give each rank the terms that touch its blocks. Terms that shared a matrix
   * still do. Collective. */
  std::vector<Term>
  send_to_homes(MPI_Comm communicator, const std::vector<Term> &terms);


  /** The diagonal blocks D of a matrix on this rank. Equal ones are of one
   * *kind*, which is inverted once. */
  class DiagonalBlocks
  {
  public:
    /** Entries below this, relative to the largest, may be neglected. */
    static constexpr double rounding = 1e-10;

    /** Throws a SolverFailure if a block is singular. Collective. */
    DiagonalBlocks(const MatrixData &matrix, bool keeps_blocks);

    /** D⁻¹x. */
    Matrix
    solve(const ConstView &x) const;

    /** About xᴴDx, for each column. Collective. */
    std::vector<double>
    squares(const ConstView &x) const;

    struct Kind
    {
      /** Null unless it is kept. */
      SharedHermitian block;
      SharedHermitian inverse;
      double mean_diagonal = 0;
    };

    std::vector<Kind> kinds;
    std::vector<unsigned int> kind_of_block;

  private:
    MPI_Comm communicator;
    Layout layout;
    std::vector<unsigned int> blocks_by_kind;
  };
} // namespace dealpw::internal

#endif
