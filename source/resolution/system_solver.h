// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_system_solver_h
#define dealpw_resolution_system_solver_h

#include <dealpw/direct_solver.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/precondition_diagonal_blocks.h>

#include "resolution/discretization.h"
#include "solvers/direct/flux_solver.h"


namespace dealpw::internal
{
  /** The solver that a request asks for, or else the fastest. All its functions
   * are collective. */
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

    /** For the excitations from `first` on. Throws a SolverFailure unless all
     * converge. */
    std::vector<SolveReport>
    solve(std::vector<VectorType> &solutions,
          const std::vector<VectorType> &rhs,
          std::size_t first);

    /** The relative error that the iteration leaves in a solution. */
    double
    iteration_error(const SolveRecord &solved) const;

    /** Free the memory. */
    void
    clear();

    /** Of the solver that is in use. */
    double
    tolerance() const;

  private:
    std::vector<SolveReport>
    solve_by_blocks(std::vector<VectorType> &solutions,
                    const std::vector<VectorType> &rhs,
                    std::size_t first);

    std::vector<SolveReport>
    solve_by_fluxes(std::vector<VectorType> &solutions,
                    const std::vector<VectorType> &rhs) const;

    /** Inside a handler: let BDDC take over if it may, and otherwise rethrow.
     */
    void
    switch_to_bddc();

    /** Show the progress, and end the solve if BDDC would now be faster. */
    void
    watch(const PreconditionDiagonalBlocks::Progress &progress);

    /** Whether BDDC may take over from another solver. */
    bool
    may_switch() const;

    const Job<dim> &job;
    const SolverChoice &choice;
    Discretization<dim> &space;
    SolveRecord &record;
    const SystemShape shape;
    SolverChoice::Method method;

    /** When the latest solve began, and when it last showed its progress. */
    double start = 0;
    double last_shown = 0;

    std::optional<PreconditionAdaptiveBDDC> bddc;
    std::optional<PreconditionDiagonalBlocks> blocks;
    std::optional<DirectSolver> direct;
    std::optional<FluxSolver> fluxes;
  };
} // namespace dealpw::internal

#endif
