// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/text.h"
#include "field/field.h"
#include "solve/trial.h"
#include "solve/watched_values.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    class SourceLoop
    {
    public:
      SourceLoop(const SearchSpace<dim> &space, const Purpose<dim> &purpose)
        : medium(space.medium)
        , purpose(purpose)
        , observer(*medium.context.observer)
        , system(space.assemble(purpose))
      {
        if (medium.problem().needs_far_field)
          system->require_far_field();
        const Domain<dim> &domain = *medium.domain;
        if (domain.layer)
          {
            common.layer_depth = domain.layer_depth;
            common.layer_strength = domain.layer->strength;
          }
        common.cells = domain.triangulation.n_global_active_cells();
        const std::string sizes = system->describe(common);
        common.seconds.assembly = lap();
        observer.progress("assembly",
                          join(sizes, ", ", common.unknowns, " unknowns"));
      }

      std::string
      run(const std::function<void(Result<dim>)> &receive)
      {
        const std::size_t n_sources = medium.problem().sources.size();
        for (std::size_t first = 0; first < n_sources;
             first += system->batch_size)
          {
            // The right sides come first, so that bad data is refused early.
            const std::size_t size =
              std::min(system->batch_size, n_sources - first);
            lap();
            const std::vector<VectorType> rhs =
              system->right_sides(first, size);
            require_finite(rhs);
            const double rhs_seconds = lap();

            std::vector<VectorType> solutions(size);
            const std::vector<SolveReport> reports =
              solve(solutions, rhs, first);
            system->prepare_fields(solutions);
            common.seconds.solve =
              (rhs_seconds + lap()) / static_cast<double>(size);
            unsigned int most = 0;
            for (const SolveReport &report : reports)
              most = std::max(most, report.iterations);
            observer.progress(
              "solve",
              (most == 0 ? "done" : join(most, " iterations")) +
                (size == 1 ?
                   "" :
                   join(" for sources ", first + 1, '-', first + size)));

            // The fields need the solver's memory.
            if (first + size == n_sources)
              solver.reset();
            for (std::size_t i = 0; i < size; ++i)
              receive(evaluate(first + i, reports[i], solutions[i], rhs[i]));
          }
        return failure;
      }

    private:
      /** The seconds since the last call. */
      double
      lap()
      {
        const double previous = std::exchange(last_lap, elapsed_seconds());
        return last_lap - previous;
      }

      void
      require_finite(const std::vector<VectorType> &rhs) const
      {
        fail_together(medium.domain->communicator, [&] {
          for (const VectorType &vector : rhs)
            for (const double entry : vector)
              if (!(std::abs(entry) < 1e150))
                refuse("the boundary data is not finite everywhere");
        });
      }

      std::vector<SolveReport>
      solve(std::vector<VectorType> &solutions,
            const std::vector<VectorType> &rhs,
            const std::size_t first)
      {
        std::vector<SolveReport> reports;
        try
          {
            if (first == 0)
              {
                observer.start();
                solver = system->make_solver();
                common.seconds.setup = lap();
              }
            if (solver)
              reports = solver->solve(solutions, rhs);
          }
        catch (const SolverFailure &error)
          {
            failure = error.what();
            reports = error.reports;
          }
        if (solver)
          {
            solver->describe(common);
            subdomains = solver->subdomains;
          }
        reports.resize(rhs.size(), {false, 0, SolveRecord::missing});
        return reports;
      }

      Result<dim>
      evaluate(const std::size_t source,
               const SolveReport &report,
               const VectorType &solution,
               const VectorType &rhs)
      {
        lap();
        Result<dim> result;
        result.source = source;
        result.subdomains = subdomains;
        SolveRecord &record = result.record = common;
        static_cast<SolveReport &>(record) = report;
        if (!report.converged)
          return result;

        // The field refers to the system.
        const auto owner = std::make_shared<
          std::pair<std::shared_ptr<Discretization<dim>>, WaveField<dim>>>(
          system, system->make_field(solution, result));
        const std::shared_ptr<const WaveField<dim>> field(owner,
                                                          &owner->second);
        ErrorEstimate estimate = field->estimate_error();
        result.indicators.swap(estimate.indicators);
        result.is_zero = rhs.l2_norm() == 0 &&
                         field->field().silent_sources().size() ==
                           field->field().excitation().point_sources.size();

        // The solver's error is smooth, so the estimate does not see it.
        record.estimated_error = std::max(estimate.relative_error,
                                          std::isnan(report.iteration_error) ?
                                            3 * report.relative_residual :
                                            report.iteration_error);
        record.boundary_error = estimate.boundary_error;
        if (purpose.needs_traces)
          {
            result.trace = system->trace_of(field);
            watch_values(medium.problem(), *field, result);
          }
        if (purpose.is_kept)
          result.field = field;
        record.seconds.evaluation = lap();
        return result;
      }

      const CellMedium<dim> &medium;
      const Purpose<dim> &purpose;
      Observer &observer;
      double last_lap = elapsed_seconds();
      const std::shared_ptr<Discretization<dim>> system;
      std::unique_ptr<Solver> solver;
      std::shared_ptr<const std::vector<unsigned int>> subdomains;

      /** What the records of all sources have in common. */
      SolveRecord common;
      std::string failure;
    };
  } // namespace


  template <int dim>
  std::string
  solve_in(const SearchSpace<dim> &space,
           const Purpose<dim> &purpose,
           const std::function<void(Result<dim>)> &receive)
  {
    return SourceLoop<dim>(space, purpose).run(receive);
  }


  template <int dim>
  Trial<dim>::Trial(SpacePointer<dim> given,
                    const bool is_kept,
                    const Trial *const earlier,
                    const double strictness)
    : space(std::move(given))
    , is_kept(is_kept)
  {
    failure = solve_in<dim>(*space,
                            {is_kept,
                             true,
                             earlier == nullptr ? nullptr : &earlier->results,
                             strictness},
                            [&](Result<dim> result) {
                              results.push_back(std::move(result));
                            });
  }


  template <int dim>
  double
  Trial<dim>::distance_from(const Trial &other) const
  {
    double distance = 0;
    for (std::size_t i = 0; i < results.size(); ++i)
      distance =
        std::max(distance,
                 results[i].trace->distance_from(*other.results[i].trace));
    return distance;
  }


  template <int dim>
  double
  Trial<dim>::greatest(double SolveRecord::*const figure) const
  {
    double greatest = 0;
    for (const Result<dim> &result : results)
      greatest = std::max(greatest, result.record.*figure);
    return greatest;
  }


  template <int dim>
  dealii::Vector<float>
  Trial<dim>::indicators() const
  {
    dealii::Vector<float> greatest(
      space->medium.domain->triangulation.n_active_cells());
    for (const Result<dim> &result : results)
      for (unsigned int i = 0; i < result.indicators.size(); ++i)
        greatest[i] = std::max(greatest[i], result.indicators[i]);
    return greatest;
  }


  template std::string
  solve_in(const SearchSpace<2> &,
           const Purpose<2> &,
           const std::function<void(Result<2>)> &);
  template struct Trial<2>;
  template std::string
  solve_in(const SearchSpace<3> &,
           const Purpose<3> &,
           const std::function<void(Result<3>)> &);
  template struct Trial<3>;
} // namespace dealpw::internal
