// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solver_block_jacobi_h
#define dealpw_solver_block_jacobi_h

#include "krylov/conjugate_gradients.h"
#include "system/matrix_data.h"

namespace dealpw::internal
{
  /**
   * CG, preconditioned by the inverses of the matrix's diagonal blocks. It
   * needs almost no set-up, and its steps grow with the number of cells across
   * the mesh. So it suits large cells in 3D, where most unknowns would be on
   * BDDC's interface.
   */
  class BlockJacobi
  {
  public:
    /** Keeps a reference. Throws a SolverFailure if a block is singular.
     * Collective. */
    explicit BlockJacobi(const MatrixData &matrix);

    /** `x` holds the right sides, and then the solutions. Collective. */
    std::vector<SolveReport>
    solve(const View &x, const IterationSettings &settings) const;

  private:
    const MatrixData &matrix;
    std::vector<SharedHermitian> inverses;
  };
} // namespace dealpw::internal

#endif
