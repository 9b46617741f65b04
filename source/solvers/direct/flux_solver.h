// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_direct_flux_solver_h
#define dealpw_solvers_direct_flux_solver_h

#include <dealpw/exceptions.h>

#include <optional>

#include "solvers/direct/merge_tree.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::internal
{
  /**
   * A direct solver on one rank, for a matrix whose terms have a FluxResponse.
   *
   * Such a matrix is RᴴR with a square R. Adding the two equations of each
   * block removes a from R, and leaves the symmetric system K = Σ ±N in q
   * alone. It has half the unknowns, and so an eighth of the work. N is not
   * bounded, so this inverse is only the preconditioner of CG, which mostly
   * takes one step.
   */
  class FluxSolver
  {
  public:
    /** Keeps a reference. Throws a SolverFailure if a cell is at a resonance.
     */
    explicit FluxSolver(const MatrixData &matrix);

    /** `x` holds the right sides, and then the solutions. */
    std::vector<SolveReport>
    solve(const View &x, double tolerance) const;

  private:
    /** x = R⁻¹R⁻ᴴf. */
    void
    apply_inverse(const ConstView &f, const View &x) const;

    const MatrixData &matrix;
    std::vector<std::shared_ptr<const FluxResponse>> responses;
    std::optional<MergeTree> tree;
  };
} // namespace dealpw::internal

#endif
