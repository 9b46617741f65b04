// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "parallel/messages.h"
#include "resolution/system_solver.h"
#include "solvers/system/given_vectors.h"

namespace dealpw::internal
{
  template <int dim>
  SystemSolver<dim>::SystemSolver(const Job<dim> &job,
                                  Discretization<dim> &space,
                                  SolveRecord &record)
    : job(job)
    , choice(job.request.solver)
    , space(space)
    , record(record)
    , shape([&] {
      SystemShape own = space.shape();
      own.has_flux_solver &= job.machine.n_ranks == 1;
      own.tolerance = choice.tolerance.value_or(space.solver_error);
      return own;
    }())
    , method(space.proven_method == SolverChoice::adaptive_bddc &&
                 may_switch() ?
               space.proven_method :
               choose_solver(job.request, shape, job.machine.memory))
  {
  }


  template <int dim>
  double
  SystemSolver<dim>::tolerance() const
  {
    const bool is_error = method == SolverChoice::blocks;
    const double usual = is_error ? space.solver_error : space.solver_residual;
    const double given = choice.tolerance.value_or(usual);
    return job.request.searches ?
             std::min(given,
                      is_error ? usual :
                                 std::max(job.request.accuracy / 100, 1e-13)) :
             given;
  }


  template <int dim>
  bool
  SystemSolver<dim>::may_switch() const
  {
    return choice.method == SolverChoice::automatic && shape.has_exact_terms &&
           cost_of(SolverChoice::adaptive_bddc, shape).bytes <
             0.7 * job.machine.memory;
  }


  template <int dim>
  void
  SystemSolver<dim>::set_up()
  {
    record.method = method == SolverChoice::direct ? "direct" :
                    method == SolverChoice::blocks ? "blocks" :
                                                     "bddc";
    job.observer.start();
    if (method == SolverChoice::direct && shape.has_flux_solver &&
        choice.method == SolverChoice::automatic)
      try
        {
          fluxes.emplace(space.matrix().data());
          return job.observer.progress("set-up",
                                       "factorized the system of the fluxes");
        }
      catch (const SolverFailure &)
        {
          return switch_to_bddc();
        }
    if (method == SolverChoice::direct)
      {
        direct.emplace(space.matrix());
        return job.observer.progress("set-up",
                                     "factorized by the direct solver");
      }
    if (method == SolverChoice::blocks)
      {
        blocks.emplace().initialize(space.matrix(),
                                    {[this](const auto &progress) {
                                       watch(progress);
                                     },
                                     space.lambda_min});
        return job.observer.progress("set-up", "inverted the diagonal blocks");
      }

    space.proven_method = method;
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
                           const std::vector<VectorType> &rhs,
                           const std::size_t first)
  {
    if (blocks || fluxes)
      try
        {
          return blocks ? solve_by_blocks(solutions, rhs, first) :
                          solve_by_fluxes(solutions, rhs);
        }
      catch (const SolverFailure &)
        {
          switch_to_bddc();
          solutions = std::vector<VectorType>(rhs.size());
        }
    if (bddc)
      return bddc->solve(solutions,
                         rhs,
                         tolerance(),
                         choice.max_iterations.value_or(200));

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
                                     const std::vector<VectorType> &rhs,
                                     const std::size_t first)
  {
    for (std::size_t i = 0; i < rhs.size() && space.guess; ++i)
      space.guess(first + i, solutions[i]);
    start = last_shown = elapsed_seconds();
    std::vector<SolveReport> reports = blocks->solve(
      solutions, rhs, tolerance(), choice.max_iterations.value_or(10000));

    for (const SolveReport &report : reports)
      if (report.lambda_min > 0)
        space.lambda_min =
          std::min(space.lambda_min.value_or(1), report.lambda_min);
    if (!shape.has_face_modes)
      record.solver_flops =
        reduced(job.machine.communicator, MPI_SUM, blocks->flops());
    return reports;
  }


  template <int dim>
  std::vector<SolveReport>
  SystemSolver<dim>::solve_by_fluxes(std::vector<VectorType> &solutions,
                                     const std::vector<VectorType> &rhs) const
  {
    const DofMap &dofs = *space.matrix().data().dofs;
    const GivenVectors given(dofs, solutions, rhs, tolerance());
    std::vector<SolveReport> reports =
      fluxes->solve(given.rhs, std::max(1e-12, tolerance() / 100));
    write_solutions(dofs, given.rhs, rhs, solutions);
    if (!std::all_of(reports.begin(),
                     reports.end(),
                     [](const SolveReport &report) {
                       return report.converged;
                     }))
      throw SolverFailure("A cell is too close to a resonance for the direct "
                          "solver. Set Solver/Method = bddc.",
                          reports);
    return reports;
  }


  template <int dim>
  void
  SystemSolver<dim>::switch_to_bddc()
  {
    if (!may_switch())
      throw;
    job.observer.progress("solve",
                          "this solver converges slowly, so BDDC takes over");
    clear();
    method = SolverChoice::adaptive_bddc;
    set_up();
  }


  template <int dim>
  void
  SystemSolver<dim>::watch(const PreconditionDiagonalBlocks::Progress &progress)
  {
    const double steps =
      std::max(progress.iterations_left, progress.iterations / 2.);
    if (const SolverCost own = cost_of(method, shape);
        progress.iterations > own.steps / 2 && may_switch() &&
        steps * own.step >
          1.5 * cost_of(SolverChoice::adaptive_bddc, shape).seconds())
      throw SolverFailure("The blocks converge slowly.");

    // All ranks must make the same calls, and so go by one clock.
    const double now = reduced(job.machine.communicator,
                               MPI_MAX,
                               elapsed_seconds() > last_shown + 5 ? 1 : 0) > 0 ?
                         elapsed_seconds() :
                         0;
    if (now == 0 || progress.iterations == 0)
      return;
    last_shown = now;
    const double left =
      progress.error < 0.3 ?
        progress.iterations_left :
        std::max(progress.iterations_left,
                 cost_of(method, shape).steps - progress.iterations);
    job.observer.progress("solve",
                          join("step ",
                               progress.iterations,
                               ", error below ",
                               rounded(std::min(progress.error, 1.), 2),
                               ", about ",
                               std::lround(left * (now - start) /
                                           progress.iterations),
                               " s left"));
  }


  template <int dim>
  double
  SystemSolver<dim>::iteration_error(const SolveRecord &solved) const
  {
    // It is smooth, so the jumps do not show it.
    return std::isnan(solved.iteration_error) ? 3 * solved.relative_residual :
                                                solved.iteration_error;
  }


  template <int dim>
  void
  SystemSolver<dim>::clear()
  {
    bddc.reset();
    blocks.reset();
    direct.reset();
    fluxes.reset();
  }


  template class SystemSolver<2>;
  template class SystemSolver<3>;
} // namespace dealpw::internal
