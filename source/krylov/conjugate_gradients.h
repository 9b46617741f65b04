// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_krylov_conjugate_gradients_h
#define dealpw_krylov_conjugate_gradients_h

#include <dealpw/exceptions.h>

#include <mpi.h>

#include <functional>
#include <vector>

#include "algebra/matrix.h"

namespace dealpw::internal
{
  /** A map of distributed vectors, which are the columns of a matrix. */
  using Operator = std::function<Matrix(const ConstView &)>;

  struct IterationSettings
  {
    double tolerance = 0;
    unsigned int max_iterations = 0;

    /** Whether the preconditioner may change from step to step. */
    bool is_flexible = false;
  };

  /**
   * Preconditioned CG for each column of `rhs`, from the initial guess in `x`.
   * The columns advance together, so that the operators use matrix-matrix
   * products. deal.II's SolverCG cannot do that, and it leaves the last step
   * out of its eigenvalue estimates. Collective.
   */
  std::vector<SolveReport>
  conjugate_gradients(MPI_Comm communicator,
                      const Operator &matrix,
                      const Operator &preconditioner,
                      Matrix rhs,
                      const View &x,
                      const IterationSettings &settings);
} // namespace dealpw::internal

#endif
