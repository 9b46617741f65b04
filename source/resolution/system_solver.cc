// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "resolution/system_solver.h"

namespace dealpw::internal
{
  template <int dim>
  SystemSolver<dim>::SystemSolver(const Job<dim> &job,
                                  Discretization<dim> &space,
                                  SolveRecord &record)
    : tolerance(job.request.tolerance(space.usual_tolerance))
    , job(job)
    , choice(job.request.solver)
    , space(space)
    , record(record)
    , method(choice.method == SolverChoice::automatic ? space.usual_method :
                                                        choice.method)
  {
    record.method = method == SolverChoice::direct ? "direct" :
                    method == SolverChoice::blocks ? "blocks" :
                                                     "bddc";
  }


  template <int dim>
  void
  SystemSolver<dim>::set_up()
  {
    job.observer.start();
    if (method == SolverChoice::direct)
      {
        direct.emplace(space.matrix());
        return job.observer.progress("set-up",
                                     "factorized by the direct solver");
      }
    if (method == SolverChoice::blocks)
      {
        blocks.emplace(space.matrix().data());
        return job.observer.progress("set-up", "inverted the diagonal blocks");
      }

    const Subdomains subdomains = space.make_subdomains(choice);
    record.subdomains = subdomains.size();
    if (job.request.needs_subdomains)
      space.subdomains = subdomains.parts();
    PreconditionAdaptiveBDDC built;
    built.initialize(space.matrix(), subdomains, choice.bddc);
    record.bddc = built.statistics();
    bddc = built;
    const auto &levels = record.bddc.levels;
    job.observer.progress("set-up",
                          join(record.subdomains,
                               " subdomains, ",
                               levels.size() + 1,
                               " levels, coarsest size ",
                               levels.empty() ? 0 : levels.back().coarse_size));
  }


  template <int dim>
  std::vector<SolveReport>
  SystemSolver<dim>::solve(std::vector<VectorType> &solutions,
                           const std::vector<VectorType> &rhs)
  {
    if (bddc)
      return bddc->solve(solutions,
                         rhs,
                         tolerance,
                         choice.max_iterations.value_or(200));
    if (blocks)
      return solve_by_blocks(solutions, rhs);
    std::vector<SolveReport> reports(rhs.size());
    for (std::size_t i = 0; i < rhs.size(); ++i)
      {
        reports[i].interface_residual = missing;
        reports[i].converged = direct.has_value();
        if (direct)
          direct->solve(solutions[i], rhs[i]);
      }
    return reports;
  }


  template <int dim>
  std::vector<SolveReport>
  SystemSolver<dim>::solve_by_blocks(std::vector<VectorType> &solutions,
                                     const std::vector<VectorType> &rhs) const
  {
    const DofMap &dofs = *space.matrix().data().dofs;
    const Matrix x(dofs.n_owned(), rhs.size());
    for (std::size_t j = 0; j < rhs.size(); ++j)
      dofs.read(owned_entries(rhs[j]), x.column_range(j, 1));
    std::vector<SolveReport> reports =
      blocks->solve(x, {tolerance, choice.max_iterations.value_or(10000)});
    for (std::size_t j = 0; j < rhs.size(); ++j)
      {
        solutions[j].reinit(rhs[j], true);
        dofs.write(x.column_range(j, 1), owned_entries(solutions[j]));
      }
    for (const SolveReport &report : reports)
      if (!report.converged)
        throw SolverFailure(
          join("CG did not converge: the relative residual is ",
               report.interface_residual,
               " after ",
               report.iterations,
               " iterations, and the tolerance is ",
               tolerance,
               ". Set Solver/Method = bddc, or allow more iterations."),
          reports);
    return reports;
  }


  template <int dim>
  double
  SystemSolver<dim>::iteration_error(const SolveRecord &solved) const
  {
    // It is smooth, so the jumps do not show it. The blocks leave the slow
    // modes to CG, and those have small residuals.
    const double magnification =
      method == SolverChoice::blocks && solved.lambda_min > 0 ?
        1 / std::sqrt(solved.lambda_min) :
        0;
    return std::max(3., magnification) * solved.relative_residual;
  }


  template <int dim>
  void
  SystemSolver<dim>::clear()
  {
    bddc.reset();
    blocks.reset();
    direct.reset();
  }


  template class SystemSolver<2>;
  template class SystemSolver<3>;
} // namespace dealpw::internal
