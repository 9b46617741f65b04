// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_blocks_block_solver_h
#define dealpw_solvers_blocks_block_solver_h

#include <dealpw/precondition_diagonal_blocks.h>

#include <limits>
#include <optional>

#include "solvers/blocks/red_black.h"

namespace dealpw::internal
{
  struct BlockIteration : PreconditionDiagonalBlocks::AdditionalData
  {
    /** For the relative error. */
    double tolerance = 0;
    unsigned int max_iterations = 0;
  };


  /**
   * CG, preconditioned by the inverses of the diagonal blocks. Its steps grow
   * with the number of cells across the mesh, and not with their unknowns.
   * docs/methods/solvers.md describes it.
   */
  class BlockSolver
  {
  public:
    /** Keeps a reference. Throws a SolverFailure if a block is singular.
     * Collective. */
    explicit BlockSolver(const MatrixData &matrix);

    /** Improve the initial guesses in `x`. Collective. */
    std::vector<SolveReport>
    solve(const ConstView &rhs,
          const View &x,
          const BlockIteration &iteration) const;

    const MatrixData &matrix;
    const DiagonalBlocks diagonal;

    /** The floating-point operations of this rank's steps with RedBlack. */
    mutable double flops = 0;

  private:
    class Cycles;

    /** Of the solves so far. From a good guess, CG might not find it again. */
    mutable double least_ritz_value = std::numeric_limits<double>::quiet_NaN();

    /** They are made when first needed, unless the terms are factored. */
    mutable std::optional<Couplings> couplings;
    mutable std::optional<RedBlack<float>> in_single;
    mutable std::optional<RedBlack<double>> in_double;
  };
} // namespace dealpw::internal

#endif
