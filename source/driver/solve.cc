#include <dealpw/collective.h>
#include <dealpw/direct_solver.h>
#include <dealpw/precondition_adaptive_bddc.h>

#include "solve.h"

namespace dealpw::driver
{
  namespace
  {
    constexpr std::size_t block_size = 16;

    template <int dim>
    const dealii::DoFHandler<dim> &
    distributed(dealii::DoFHandler<dim> &dof_handler,
                const FE_PlaneWave<dim> &element)
    {
      dof_handler.distribute_dofs(element);
      return dof_handler;
    }


    template <int dim>
    Subdomains
    subdomains_of(const Discretization<dim> &space,
                  const Settings::Solver &settings)
    {
      if (settings.subdomains.empty())
        return make_subdomains(space.dof_handler);
      if (settings.subdomains.size() == 1)
        return make_subdomains(space.dof_handler, settings.subdomains[0]);
      std::array<unsigned int, dim> counts{};
      std::copy_n(settings.subdomains.begin(), dim, counts.begin());
      return settings.geometric_interface ?
               make_geometric_subdomains<dim>(space.system, counts) :
               make_box_subdomains<dim>(space.dof_handler, counts);
    }


    void
    require_finite(const VectorType &rhs)
    {
      fail_together(rhs.get_mpi_communicator(), [&] {
        for (const double entry : rhs)
          if (!(std::abs(entry) < 1e150))
            refuse("the boundary data is not finite everywhere");
      });
    }


    /** The seconds from one lap to the next. */
    class Stopwatch
    {
    public:
      double
      lap()
      {
        const double previous = std::exchange(start, elapsed_seconds());
        return start - previous;
      }

    private:
      double start = elapsed_seconds();
    };


    template <int dim>
    class SourceSolver
    {
    public:
      SourceSolver(const Problem<dim> &problem,
                   const CellMedium<dim> &medium,
                   const unsigned int directions,
                   Report &report)
        : problem(problem)
        , settings(problem.settings.solver)
        , report(report)
        , space(
            std::make_shared<Discretization<dim>>(problem, medium, directions))
      {
        shared.angular_frequency = problem.angular_frequency;
        shared.cells = problem.mesh->triangulation.n_global_active_cells();
        shared.directions = directions;
        shared.seconds.assembly = watch.lap();
        report.progress("assembly",
                        join(shared.cells,
                             " cells, ",
                             directions,
                             " directions, ",
                             shared.cells * directions,
                             " unknowns"));
      }

      void
      run(const Receiver<dim> &receive)
      {
        const std::size_t n_sources = problem.sources.size();
        for (std::size_t first = 0; first < n_sources; first += block_size)
          solve_block(first, std::min(block_size, n_sources - first), receive);
      }

    private:
      void
      set_up()
      {
        if (settings.direct)
          direct.emplace(space->system.matrix());
        else
          {
            const Subdomains subdomains = subdomains_of(*space, settings);
            shared.subdomains = subdomains.size();
            if (problem.settings.output.vtu)
              space->parts = subdomains.parts();
            PreconditionAdaptiveBDDC built;
            built.initialize(space->system.matrix(), subdomains, settings.bddc);
            shared.bddc = built.statistics();
            bddc = built;
          }
        shared.seconds.setup = watch.lap();
        const auto &levels = shared.bddc.levels;
        report.progress("set-up",
                        direct ?
                          "factorized by MUMPS" :
                          join(shared.subdomains,
                               " subdomains, ",
                               levels.size() + 1,
                               " levels, coarsest size ",
                               levels.empty() ? 0 : levels.back().coarse_size));
      }

      std::vector<SolveReport>
      try_to_solve(std::vector<VectorType> &solutions,
                   const std::vector<VectorType> &rhs,
                   const bool is_first)
      {
        std::vector<SolveReport> outcomes(rhs.size());
        try
          {
            if (is_first)
              set_up();
            if (bddc)
              return bddc->solve(solutions,
                                 rhs,
                                 settings.tolerance,
                                 settings.max_iterations);
            for (std::size_t i = 0; direct && i < rhs.size(); ++i)
              {
                direct->solve(solutions[i], rhs[i]);
                outcomes[i].converged = true;
              }
          }
        catch (const SolverFailure &failure)
          {
            report.fail(failure.what());
            if (failure.reports.size() == rhs.size())
              return failure.reports;
          }
        for (SolveReport &outcome : outcomes)
          outcome.interface_residual = missing;
        return outcomes;
      }

      void
      solve_block(const std::size_t first,
                  const std::size_t size,
                  const Receiver<dim> &receive)
      {
        // The right sides come first, so that bad data is refused early.
        watch.lap();
        std::vector<VectorType> rhs(size);
        for (std::size_t i = 0; i < size; ++i)
          {
            space->system.rhs(problem.sources[first + i].excitation)
              .swap(rhs[i]);
            require_finite(rhs[i]);
          }
        const double rhs_seconds = watch.lap();

        std::vector<VectorType> solutions(size);
        const auto outcomes = try_to_solve(solutions, rhs, first == 0);
        shared.seconds.solve =
          (rhs_seconds + watch.lap()) / static_cast<double>(size);
        unsigned int most = 0;
        for (const SolveReport &outcome : outcomes)
          most = std::max(most, outcome.iterations);
        report.progress(
          "solve",
          join(most, " iterations") +
            (size == 1 ? "" :
                         join(" for sources ", first + 1, '-', first + size)));

        if (first + size == problem.sources.size())
          {
            bddc.reset();
            direct.reset();
          }
        for (std::size_t i = 0; i < size; ++i)
          receive(evaluate(
            problem.sources[first + i], outcomes[i], solutions[i], rhs[i]));
      }

      Solution<dim>
      evaluate(const Source<dim> &source,
               const SolveReport &outcome,
               const VectorType &vector,
               const VectorType &rhs)
      {
        watch.lap();
        const double rhs_norm = rhs.l2_norm();
        Solution<dim> solution{&source, space, {}, rhs_norm == 0, {}, shared};
        RunRecord &record = solution.record;
        record.point_source = source.point;
        record.incident_direction = source.direction;
        record.converged = outcome.converged;
        record.iterations = outcome.iterations;
        record.interface_residual = outcome.interface_residual;
        record.lambda_min = outcome.lambda_min;
        record.lambda_max = outcome.lambda_max;
        if (vector.size() == 0)
          return solution;

        if (residual.size() == 0)
          residual.reinit(rhs, true);
        space->system.matrix().vmult(residual, vector);
        residual -= rhs;
        record.relative_residual =
          residual.l2_norm() / (rhs_norm > 0 ? rhs_norm : 1);
        if (record.converged && !(record.relative_residual <=
                                  std::max(1e-6, 1e3 * settings.tolerance)))
          {
            record.converged = false;
            report.fail("the solution leaves a relative residual of " +
                        rounded(record.relative_residual) +
                        "; the matrix is too ill-conditioned, so take fewer "
                        "directions or cells of a better shape");
          }
        if (!record.converged)
          return solution;

        solution.field = std::make_shared<WaveField<dim>>(space->system,
                                                          source.excitation,
                                                          vector);
        ErrorEstimate estimate = solution.field->estimate_error();
        // What the iteration left is smooth, and so makes hardly any jumps. It
        // is
        // a few times the residual.
        record.estimated_error =
          std::max(estimate.relative_error, 3 * record.relative_residual);
        solution.indicators.swap(estimate.indicators);
        record.seconds.evaluation = watch.lap();
        return solution;
      }

      const Problem<dim> &problem;
      const Settings::Solver &settings;
      Report &report;
      Stopwatch watch;
      const std::shared_ptr<Discretization<dim>> space;
      std::optional<PreconditionAdaptiveBDDC> bddc;
      std::optional<DirectSolver> direct;
      VectorType residual;

      /** What the records of all sources have in common. */
      RunRecord shared;
    };
  } // namespace


  template <int dim>
  Discretization<dim>::Discretization(const Problem<dim> &problem,
                                      const CellMedium<dim> &medium,
                                      const unsigned int directions)
    : element(directions, medium.medium(problem.angular_frequency))
    , dof_handler(problem.mesh->triangulation)
    , system(*problem.mesh->mapping,
             distributed(dof_handler, element),
             problem.mesh->conditions)
  {
    // A mesh that has no far field is refused before the solve.
    if (problem.settings.output.far_field_angles > 0)
      {
        VectorType zero;
        system.matrix().initialize_dof_vector(zero);
        WaveField<dim>(system, {}, zero)
          .far_field({dealii::Point<dim>::unit_vector(0)});
      }
  }


  template <int dim>
  void
  solve_sources(const Problem<dim> &problem,
                const CellMedium<dim> &medium,
                const unsigned int directions,
                Report &report,
                const Receiver<dim> &receive)
  {
    SourceSolver<dim>(problem, medium, directions, report).run(receive);
  }


  template struct Discretization<2>;
  template struct Discretization<3>;
  template void
  solve_sources(const Problem<2> &,
                const CellMedium<2> &,
                unsigned int,
                Report &,
                const Receiver<2> &);
  template void
  solve_sources(const Problem<3> &,
                const CellMedium<3> &,
                unsigned int,
                Report &,
                const Receiver<3> &);
} // namespace dealpw::driver
