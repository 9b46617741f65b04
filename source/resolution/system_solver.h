// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_system_solver_h
#define dealpw_resolution_system_solver_h

#include <dealpw/direct_solver.h>
#include <dealpw/precondition_adaptive_bddc.h>

#include "resolution/discretization.h"
#include "solver/block_jacobi.h"

namespace dealpw::internal
{
  /** The solver that a request asks for. All its functions are collective. */
  template <int dim>
  class SystemSolver
  {
  public:
    /** It writes what it sets up into `record`, and keeps all references. */
    SystemSolver(const Job<dim> &job,
                 Discretization<dim> &space,
                 SolveRecord &record);

    /** Throws a SolverFailure if that fails. */
    void
    set_up();

    /** Throws a SolverFailure unless all converge. */
    std::vector<SolveReport>
    solve(std::vector<VectorType> &solutions,
          const std::vector<VectorType> &rhs);

    /** The relative error that the iteration leaves in a solution. */
    double
    iteration_error(const SolveRecord &solved) const;

    /** Free the memory. */
    void
    clear();

    const double tolerance;

  private:
    std::vector<SolveReport>
    solve_by_blocks(std::vector<VectorType> &solutions,
                    const std::vector<VectorType> &rhs) const;

    const Job<dim> &job;
    const SolverChoice &choice;
    Discretization<dim> &space;
    SolveRecord &record;
    const SolverChoice::Method method;
    std::optional<PreconditionAdaptiveBDDC> bddc;
    std::optional<BlockJacobi> blocks;
    std::optional<DirectSolver> direct;
  };
} // namespace dealpw::internal

#endif
