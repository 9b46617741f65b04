// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/text.h"
#include "field/field.h"
#include "resolution/plane_wave_discretization.h"
#include "resolution/sizing.h"
#include "resolution/solve_sources.h"
#include "resolution/system_solver.h"

namespace dealpw::internal
{
  namespace
  {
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
    require_far_field(const Discretization<dim> &space)
    {
      VectorType zero;
      space.matrix().initialize_dof_vector(zero);
      space.field_of(zero).far_field({dealii::Point<dim>::unit_vector(0)});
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
      SourceSolver(
        const Job<dim> &job,
        const std::function<std::shared_ptr<Discretization<dim>>()> &assemble)
        : observer(job.observer)
        , space(assemble())
        , excitations(space->excitations)
        , solver(job, *space, shared)
      {
        if (job.request.needs_far_field)
          require_far_field(*space);
        const Domain<dim> &domain = *space->medium.domain;
        if (domain.layer)
          {
            shared.layer_depth = domain.layer_depth;
            shared.layer_strength = domain.layer->strength;
          }
        shared.cells = domain.triangulation.n_global_active_cells();
        shared.unknowns = space->matrix().m() / 2;
        shared.seconds.assembly = watch.lap();
        observer.progress("assembly",
                          join(shared.cells,
                               " cells, ",
                               space->describe(shared),
                               ", ",
                               shared.unknowns,
                               " unknowns"));
      }

      std::string
      run(const Receiver<dim> &receive)
      {
        const std::size_t n_sources = excitations.size();
        for (std::size_t first = 0; first < n_sources;
             first += space->batch_size)
          solve_batch(first,
                      std::min(space->batch_size, n_sources - first),
                      receive);
        space->guess = nullptr;
        return failure;
      }

    private:
      using Load = typename Discretization<dim>::Load;

      std::vector<SolveReport>
      try_to_solve(std::vector<VectorType> &solutions,
                   const std::vector<VectorType> &rhs,
                   const std::size_t first)
      {
        try
          {
            if (first == 0)
              {
                solver.set_up();
                shared.seconds.setup = watch.lap();
              }
            return solver.solve(solutions, rhs, first);
          }
        catch (const SolverFailure &error)
          {
            failure = error.what();
            if (error.reports.size() == rhs.size())
              return error.reports;
          }
        SolveReport none;
        none.interface_residual = missing;
        return {rhs.size(), none};
      }

      void
      solve_batch(const std::size_t first,
                  const std::size_t size,
                  const Receiver<dim> &receive)
      {
        // The right sides come first, so that bad data is refused early.
        watch.lap();
        std::vector<Load> loads = space->load(first, size);
        std::vector<VectorType> rhs(size);
        for (std::size_t i = 0; i < size; ++i)
          {
            rhs[i].swap(loads[i].rhs);
            require_finite(rhs[i]);
          }
        const double rhs_seconds = watch.lap();

        std::vector<VectorType> solutions(size);
        const auto outcomes = try_to_solve(solutions, rhs, first);
        space->prepare_fields(solutions);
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
          solver.clear();
        for (std::size_t i = 0; i < size; ++i)
          receive(evaluate(first + i,
                           outcomes[i],
                           solutions[i],
                           rhs[i],
                           std::exchange(loads[i], {})));
      }

      Solution<dim>
      evaluate(const std::size_t index,
               const SolveReport &outcome,
               const VectorType &vector,
               const VectorType &rhs,
               const Load &load)
      {
        watch.lap();
        const double rhs_norm = rhs.l2_norm();
        Solution<dim> solution{index, space, {}, false, {}, shared};
        SolveRecord &record = solution.record;
        static_cast<SolveReport &>(record) = outcome;
        if (vector.size() == 0)
          return solution;

        record.relative_residual =
          !has_true_residual(outcome) ?
            residual_norm(vector, rhs) / (rhs_norm > 0 ? rhs_norm : 1) :
            outcome.interface_residual;
        if (record.converged && !(record.relative_residual <=
                                  std::max(1e-6, 1e3 * solver.tolerance())))
          {
            record.converged = false;
            failure = "The solution leaves a relative residual of " +
                      rounded(record.relative_residual) +
                      "; the matrix is too ill-conditioned, so take fewer "
                      "directions or cells of a better shape.";
          }
        if (!record.converged)
          return solution;

        solution.field =
          std::make_shared<WaveField<dim>>(load.field_of(vector));
        ErrorEstimate estimate = solution.field->estimate_error();
        solution.is_zero =
          rhs_norm == 0 && solution.field->field().silent_sources().size() ==
                             excitations[index].point_sources.size();
        record.boundary_error = estimate.boundary_error;
        record.estimated_error =
          std::max(estimate.relative_error, solver.iteration_error(record));
        solution.indicators.swap(estimate.indicators);
        record.seconds.evaluation = watch.lap();
        return solution;
      }

      /** The blocks end with the true residual, and so does a first step of the
       * direct solver for face modes. */
      bool
      has_true_residual(const SolveReport &outcome) const
      {
        return !std::isnan(outcome.iteration_error) ||
               (std::string_view(shared.method) == "direct" &&
                outcome.iterations == 1);
      }

      double
      residual_norm(const VectorType &vector, const VectorType &rhs)
      {
        if (residual.size() == 0)
          residual.reinit(rhs, true);
        space->matrix().vmult(residual, vector);
        residual -= rhs;
        return residual.l2_norm();
      }

      Observer &observer;
      Stopwatch watch;
      const std::shared_ptr<Discretization<dim>> space;
      const std::vector<Excitation<dim>> &excitations;

      /** What the records of all sources have in common. */
      SolveRecord shared;

      SystemSolver<dim> solver;
      VectorType residual;
      std::string failure;
    };
  } // namespace


  template <int dim>
  std::string
  solve_sources(
    const Job<dim> &job,
    const std::function<std::shared_ptr<Discretization<dim>>()> &assemble,
    const Receiver<dim> &receive)
  {
    return SourceSolver<dim>(job, assemble).run(receive);
  }


  template <int dim>
  std::string
  solve_sources(const Job<dim> &job,
                const CellMedium<dim> &medium,
                const unsigned int directions,
                const Receiver<dim> &receive,
                const SolveHints<dim> &hints)
  {
    const auto assemble = [&] {
      const auto space = std::make_shared<PlaneWaveDiscretization<dim>>(
        medium,
        directions,
        job.task.conditions,
        job.task.make_excitations(medium),
        has_symmetric_directions(dim, job.request, directions) ?
          DirectionSet::symmetric :
          DirectionSet::spread);
      space->solver_error = job.request.searches ?
                              hints.share_of_accuracy * job.request.accuracy :
                              std::min(1e-7, job.request.accuracy / 10);
      if (hints.earlier != nullptr)
        space->start_from(*hints.earlier);
      return space;
    };
    return solve_sources<dim>(job, assemble, receive);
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
            job.task.n_excitations,
            medium.cut_share()};
  }


  template std::string
  solve_sources(const Job<2> &,
                const std::function<std::shared_ptr<Discretization<2>>()> &,
                const Receiver<2> &);
  template std::string
  solve_sources(const Job<3> &,
                const std::function<std::shared_ptr<Discretization<3>>()> &,
                const Receiver<3> &);
  template std::string
  solve_sources(const Job<2> &,
                const CellMedium<2> &,
                unsigned int,
                const Receiver<2> &,
                const SolveHints<2> &);
  template ProblemSize
  size_of(const Job<2> &, const CellMedium<2> &, unsigned int, double);
  template std::string
  solve_sources(const Job<3> &,
                const CellMedium<3> &,
                unsigned int,
                const Receiver<3> &,
                const SolveHints<3> &);
  template ProblemSize
  size_of(const Job<3> &, const CellMedium<3> &, unsigned int, double);
} // namespace dealpw::internal
