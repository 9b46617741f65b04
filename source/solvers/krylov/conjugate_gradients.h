// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_krylov_conjugate_gradients_h
#define dealpw_solvers_krylov_conjugate_gradients_h

#include <dealpw/exceptions.h>

#include <mpi.h>

#include <functional>
#include <vector>

#include "algebra/matrix.h"
#include "solvers/krylov/recurrence.h"

namespace dealpw::internal
{
  /** A map of distributed vectors, which are the columns of a matrix. */
  template <typename Entry>
  using OperatorOf = std::function<Dense<Entry>(const ConstViewOf<Entry> &)>;

  using Operator = OperatorOf<Complex>;


  /** Re aᴴb for each pair of columns. Collective. */
  template <typename Entry>
  std::vector<double>
  column_dots(MPI_Comm communicator,
              const ConstViewOf<Entry> &left,
              const ConstViewOf<Entry> &right);


  struct IterationSettings
  {
    double tolerance = 0;
    unsigned int max_iterations = 0;

    /** Whether the preconditioner may change from step to step. */
    bool is_flexible = false;
  };

  /** Whether CG is to stop for a column, after so many steps and a turn(). All
   * ranks must answer alike. */
  using StoppingRule = std::function<
    bool(std::size_t column, unsigned int n_steps, const Recurrence &)>;


  /**
   * Preconditioned CG for each column of `rhs`, from the initial guess in `x`.
   * The columns advance together, so that the operators use matrix-matrix
   * products. deal.II's SolverCG cannot do that, and it leaves the last step
   * out of its eigenvalue estimates. Collective.
   *
   * A column has converged once its relative residual is at the tolerance, or
   * `rule` says so. Real entries stand for the parts of complex ones.
   */
  template <typename Entry>
  std::vector<SolveReport>
  conjugate_gradients(MPI_Comm communicator,
                      const OperatorOf<Entry> &matrix,
                      const OperatorOf<Entry> &preconditioner,
                      Dense<Entry> rhs,
                      const MatrixView<Entry> &x,
                      const IterationSettings &settings,
                      const StoppingRule &rule = {});
} // namespace dealpw::internal

#endif
