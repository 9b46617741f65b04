// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/direct_solver.h>
#include <dealpw/precondition_adaptive_bddc.h>

#include "base/text.h"
#include "field/discrete_field.h"
#include "resolution/solve_sources.h"

namespace dealpw::internal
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
                  const SolverChoice &settings)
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


    template <int dim>
    void
    require_far_field(const HelmholtzSystem<dim> &system)
    {
      VectorType zero;
      system.matrix().initialize_dof_vector(zero);
      WaveField<dim>(system, {}, zero)
        .far_field({dealii::Point<dim>::unit_vector(0)});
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
      SourceSolver(const Job<dim> &job,
                   const CellMedium<dim> &medium,
                   const unsigned int directions)
        : request(job.request)
        , settings(request.solver)
        , observer(job.observer)
        , excitations(job.task.make_excitations(medium))
        , space(std::make_shared<Discretization<dim>>(medium,
                                                      directions,
                                                      job.task.conditions))
      {
        if (request.needs_far_field)
          require_far_field(space->system);
        const Domain<dim> &domain = *medium.domain;
        if (domain.layer)
          {
            shared.layer_depth = domain.layer_depth;
            shared.layer_strength = domain.layer->strength;
          }
        shared.cells = domain.triangulation.n_global_active_cells();
        shared.directions = directions;
        shared.seconds.assembly = watch.lap();
        observer.progress("assembly",
                          join(shared.cells,
                               " cells, ",
                               directions,
                               " directions, ",
                               shared.cells * directions,
                               " unknowns"));
      }

      std::string
      run(const Receiver<dim> &receive)
      {
        const std::size_t n_sources = excitations.size();
        for (std::size_t first = 0; first < n_sources; first += block_size)
          solve_block(first, std::min(block_size, n_sources - first), receive);
        return failure;
      }

    private:
      void
      set_up()
      {
        observer.start();
        if (settings.direct)
          direct.emplace(space->system.matrix());
        else
          {
            const Subdomains subdomains = subdomains_of(*space, settings);
            shared.subdomains = subdomains.size();
            if (request.needs_subdomains)
              space->subdomains = subdomains.parts();
            PreconditionAdaptiveBDDC built;
            built.initialize(space->system.matrix(), subdomains, settings.bddc);
            shared.bddc = built.statistics();
            bddc = built;
          }
        shared.seconds.setup = watch.lap();
        const auto &levels = shared.bddc.levels;
        observer.progress("set-up",
                          direct ?
                            "factorized by the direct solver" :
                            join(shared.subdomains,
                                 " subdomains, ",
                                 levels.size() + 1,
                                 " levels, coarsest size ",
                                 levels.empty() ? 0 :
                                                  levels.back().coarse_size));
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
                                 request.tolerance(),
                                 settings.max_iterations);
            for (std::size_t i = 0; direct && i < rhs.size(); ++i)
              {
                direct->solve(solutions[i], rhs[i]);
                outcomes[i].converged = true;
              }
          }
        catch (const SolverFailure &error)
          {
            failure = error.what();
            if (error.reports.size() == rhs.size())
              return error.reports;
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
            space->system.rhs(excitations[first + i]).swap(rhs[i]);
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
        observer.progress(
          "solve",
          join(most, " iterations") +
            (size == 1 ? "" :
                         join(" for sources ", first + 1, '-', first + size)));

        if (first + size == excitations.size())
          {
            bddc.reset();
            direct.reset();
          }
        for (std::size_t i = 0; i < size; ++i)
          receive(evaluate(first + i, outcomes[i], solutions[i], rhs[i]));
      }

      Solution<dim>
      evaluate(const std::size_t index,
               const SolveReport &outcome,
               const VectorType &vector,
               const VectorType &rhs)
      {
        watch.lap();
        const double rhs_norm = rhs.l2_norm();
        Solution<dim> solution{index, space, {}, false, {}, shared};
        SolveRecord &record = solution.record;
        static_cast<SolveReport &>(record) = outcome;
        if (vector.size() == 0)
          return solution;

        if (residual.size() == 0)
          residual.reinit(rhs, true);
        space->system.matrix().vmult(residual, vector);
        residual -= rhs;
        record.relative_residual =
          residual.l2_norm() / (rhs_norm > 0 ? rhs_norm : 1);
        if (record.converged && !(record.relative_residual <=
                                  std::max(1e-6, 1e3 * request.tolerance())))
          {
            record.converged = false;
            failure = "The solution leaves a relative residual of " +
                      rounded(record.relative_residual) +
                      "; the matrix is too ill-conditioned, so take fewer "
                      "directions or cells of a better shape.";
          }
        if (!record.converged)
          return solution;

        solution.field = std::make_shared<WaveField<dim>>(space->system,
                                                          excitations[index],
                                                          vector);
        ErrorEstimate estimate = solution.field->estimate_error();
        const auto &sources = solution.field->data().load.sources;
        solution.is_zero =
          rhs_norm == 0 &&
          std::all_of(sources.begin(), sources.end(), [](const auto &source) {
            return source.part->is_on_soft_wall;
          });

        // The error that the iteration leaves is smooth, so the jumps do not
        // show it. It is a few times the residual.
        record.boundary_error = estimate.boundary_error;
        record.estimated_error =
          std::max(estimate.relative_error, 3 * record.relative_residual);
        solution.indicators.swap(estimate.indicators);
        record.seconds.evaluation = watch.lap();
        return solution;
      }

      const Request &request;
      const SolverChoice &settings;
      Observer &observer;
      Stopwatch watch;
      const std::vector<Excitation<dim>> excitations;
      const std::shared_ptr<Discretization<dim>> space;
      std::optional<PreconditionAdaptiveBDDC> bddc;
      std::optional<DirectSolver> direct;
      VectorType residual;
      std::string failure;

      /** What the records of all sources have in common. */
      SolveRecord shared;
    };
  } // namespace


  template <int dim>
  Discretization<dim>::Discretization(const CellMedium<dim> &medium,
                                      const unsigned int directions,
                                      const BoundaryConditions &conditions)
    : medium(medium)
    , element(directions, medium.medium())
    , dof_handler(medium.domain->triangulation)
    , system(*medium.domain->mapping,
             distributed(dof_handler, element),
             conditions)
  {
  }


  template <int dim>
  std::string
  solve_sources(const Job<dim> &job,
                const CellMedium<dim> &medium,
                const unsigned int directions,
                const Receiver<dim> &receive)
  {
    return SourceSolver<dim>(job, medium, directions).run(receive);
  }


  template <int dim>
  ProblemSize
  size_of(const Job<dim> &job,
          const CellMedium<dim> &medium,
          const unsigned int directions,
          const double growth)
  {
    const auto cells = medium.domain->triangulation.n_global_active_cells();
    return {dim,
            growth * static_cast<double>(cells),
            directions,
            job.task.has_equal_cells,
            medium.absorbs(),
            job.task.n_excitations};
  }


  template struct Discretization<2>;
  template struct Discretization<3>;
  template std::string
  solve_sources(const Job<2> &,
                const CellMedium<2> &,
                unsigned int,
                const Receiver<2> &);
  template ProblemSize
  size_of(const Job<2> &, const CellMedium<2> &, unsigned int, double);
  template std::string
  solve_sources(const Job<3> &,
                const CellMedium<3> &,
                unsigned int,
                const Receiver<3> &);
  template ProblemSize
  size_of(const Job<3> &, const CellMedium<3> &, unsigned int, double);
} // namespace dealpw::internal
