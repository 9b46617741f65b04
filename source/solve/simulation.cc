// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/distributed/grid_refinement.h>

#include <dealpw/collective.h>

#include <iostream>

#include "algebra/openblas.h"
#include "base/text.h"
#include "methods/excitations.h"
#include "methods/narrow_cells.h"
#include "methods/scan.h"
#include "parallel/threads.h"
#include "solve/choice.h"
#include "solve/diagnosis.h"
#include "solve/doubts.h"
#include "solve/resonance.h"
#include "solve/search.h"

namespace dealpw
{
  using namespace dealpw::internal;

  namespace
  {
    class WarningPrinter final : public Observer
    {
    public:
      void
      warn(const std::string &message) override
      {
        if (prints)
          std::cerr << "dealpw: warning: " + message + '\n';
      }

      bool prints = false;
    };


    /** The solve at one frequency, from the offers to the solutions. */
    template <int dim>
    class FrequencySolve
    {
    public:
      FrequencySolve(const Context<dim> &context,
                     const Choice<dim> &choice,
                     const std::function<void(Solution<dim>)> &receive)
        : context(context)
        , problem(*context.problem)
        , choice(choice)
        , receive(receive)
        , offers(choice.offers(context))
      {
      }

      /** Returns why the solutions are not what was asked for; empty if they
       * are. */
      std::string
      run()
      {
        const std::vector<std::size_t> ranking = Choice<dim>::ranking(offers);
        std::string failure = problem.searches ?
                                search_in_turn(ranking) :
                                solve_once(*choice.methods[ranking[0]]);
        if (!caveat.empty())
          context.observer->warn(caveat);
        for (const std::string &doubt : doubts.report())
          failure += (failure.empty() ? "" : ". ") + doubt;
        return failure;
      }

    private:
      /** The first space, after the adaptive refinements that the options ask
       * for. */
      SpacePointer<dim>
      first_space(Method<dim> &method, const double layer_growth = 1)
      {
        const double start = elapsed_seconds();
        Context<dim> own = context;
        own.layer_growth = layer_growth;
        CellMedium<dim> medium =
          refine_at_narrow_parts(method.first_cells(own));
        mesh_seconds = elapsed_seconds() - start;
        context.observer->progress(
          "mesh",
          join(medium.domain->triangulation.n_global_active_cells(),
               " cells for ",
               method.name()));
        for (unsigned int cycle = 0;; ++cycle)
          {
            SpacePointer<dim> space = method.first_space(medium);
            require_feasible(problem.options,
                             problem.machine,
                             space->size(),
                             wavelengths_along(problem.bounds,
                                               medium.greatest_wave_number()),
                             dim);
            if (cycle == problem.options.adaptive_refinements)
              {
                const SpacePointer<dim> richer =
                  problem.searches ? space->richer() : nullptr;
                context.observer->progress(
                  "memory",
                  memory_forecast(problem.machine,
                                  (richer ? richer : space)->size().bytes));
                return space;
              }

            // If the solver fails, the next solve reports that.
            const Trial<dim> trial(space, false);
            const double estimate =
              trial.greatest(&SolveRecord::estimated_error);
            if (!trial.failure.empty() || estimate == 0)
              return space;
            context.observer->progress("refinement",
                                       "estimated error " + rounded(estimate));
            medium = medium.on(medium.domain->refined([&](auto &mesh) {
              dealii::parallel::distributed::GridRefinement::
                refine_and_coarsen_fixed_number(
                  mesh,
                  trial.indicators(),
                  problem.options.refined_fraction,
                  0.);
            }));
          }
      }

      std::string
      solve_once(Method<dim> &method)
      {
        const SpacePointer<dim> space = first_space(method);
        std::optional<bool> is_resonance;
        const std::string failure =
          solve_in<dim>(*space, {}, [&](Result<dim> result) {
            if (!is_resonance &&
                (!result.field ||
                 result.record.estimated_error > problem.options.accuracy))
              is_resonance = is_at_resonance(*space, !result.field);
            if (is_resonance == true)
              {
                result.field.reset();
                result.record.converged = false;
              }
            hand_over(method, space->medium, std::move(result));
          });
        return is_resonance == true ? resonance_message : failure;
      }

      /**
       * The formula for the layer is for open space. If a duct or a layered
       * medium sends waves along the layer for longer, it gets deeper.
       */
      SearchResult<dim>
      search_with(Method<dim> &method,
                  SpacePointer<dim> space,
                  const bool is_last)
      {
        for (unsigned int attempt = 0, most = 2;; ++attempt)
          {
            SearchResult<dim> result =
              search<dim>(space,
                          problem.chooses_layer() && attempt < most,
                          is_last);
            if (result.ending != SearchResult<dim>::needs_deeper_layer)
              return result;

            // An estimate may be high for reasons that no depth mends.
            most = result.is_echo_measured ? 5 : most;
            result = {};
            try
              {
                space = first_space(method, std::pow(3, attempt + 1));
              }
            catch (const Error &)
              {
                return search<dim>(space, false, is_last);
              }
          }
      }

      /** Let each method search until one does not stall, and hand over the
       * best fields. */
      std::string
      search_in_turn(const std::vector<std::size_t> &ranking)
      {
        SearchResult<dim> best;
        const Method<dim> *best_method = nullptr;
        std::string first_error;
        std::string others;
        for (const std::size_t index : ranking)
          {
            // The user should decide on a far longer run than the first.
            Method<dim> &method = *choice.methods[index];
            if (const double seconds = offers[index].seconds;
                best.best && seconds > 30 + 10 * offers[ranking[0]].seconds)
              {
                others += join(". Discretization = ",
                               method.name(),
                               " was not tried, as it would take about ",
                               std::lround(seconds),
                               " s");
                break;
              }
            if (best.best)
              context.observer->progress("auto",
                                         "the search has stalled, so " +
                                           method.name() + " take over");

            // A method that cannot make its cells declines late. One that takes
            // over must not lose the fields of the first.
            SpacePointer<dim> space;
            SearchResult<dim> result;
            try
              {
                space = first_space(method);
                result = search_with(method, space, index == ranking.back());
              }
            catch (const Error &error)
              {
                if (space && !best.best)
                  throw;
                offers[index] = {method.name(), error.what()};
                first_error = first_error.empty() ? error.what() : first_error;
                continue;
              }
            const bool has_stalled =
              result.ending == SearchResult<dim>::stalled;
            const Method<dim> *own_method = &method;
            if (!best.best || !has_stalled || result.error < best.error)
              {
                std::swap(best, result);
                std::swap(best_method, own_method);
              }
            if (own_method != nullptr)
              others +=
                join(". With ", own_method->name(), ", ", result.failure);
            if (!has_stalled)
              break;
          }
        if (best_method == nullptr)
          refuse(first_error, advice_on_skin(context));

        for (Result<dim> &result : best.best->results)
          hand_over(*best_method, best.best->space->medium, std::move(result));
        return best.failure.empty() ?
                 "" :
                 best.failure + advice_on_bodies(problem) + others;
      }

      void
      hand_over(const Method<dim> &method,
                const CellMedium<dim> &medium,
                Result<dim> result)
      {
        result.record.discretization = method.name();
        result.record.offers = offers;
        for (const Offer &offer : offers)
          caveat =
            offer.discretization == method.name() ? offer.caveat : caveat;
        result.record.seconds.mesh = mesh_seconds;
        if (result.field)
          {
            doubts.add(medium, result);
            if (const Wave<dim> exact =
                  exact_wave(problem.sources[result.source], medium))
              result.record.relative_l2_error =
                result.field->relative_l2_error(exact);
          }
        receive(static_cast<Solution<dim> &&>(result));
      }

      const Context<dim> &context;
      const PreparedProblem<dim> &problem;
      const Choice<dim> &choice;
      const std::function<void(Solution<dim>)> &receive;
      std::vector<Offer> offers;
      Doubts<dim> doubts;
      double mesh_seconds = 0;

      /** That of the method whose fields were handed over. */
      std::string caveat;
    };
  } // namespace


  template <int dim>
  struct Simulation<dim>::Implementation
  {
    Implementation(Problem<dim> given_problem,
                   Options options,
                   Observer *const observer)
      : given(std::move(given_problem))
      , problem(
          std::make_shared<PreparedProblem<dim>>(given, std::move(options)))
      , choice(std::in_place, problem->options)
      , observer(observer == nullptr ? printer : *observer)
    {
      printer.prints = problem->machine.rank == 0;
      if (given.box && !problem->box)
        this->observer.progress(
          "note",
          join(
            "the medium has sloping or curved jumps, so the box is cut into ",
            problem->serial_mesh.n_active_cells() / 3,
            " triangles that follow them"));
      fail_together(problem->machine.communicator,
                    [] { reserve_blas_buffers(n_threads()); });
      if (const std::string advice = advice_on_blas_kernels(); !advice.empty())
        this->observer.warn(advice);
      if (!is_blas_thread_safe() && problem->machine.n_cores > 1)
        this->observer.progress("note",
                                "this build of OpenBLAS is not safe in "
                                "threads, so each rank has only one");
    }

    Context<dim>
    at(const double angular_frequency)
    {
      if (!(angular_frequency > 0 && std::isfinite(angular_frequency)))
        refuse("The angular frequency is ",
               angular_frequency,
               ", but must be positive and finite.");
      if (problem->scan_spacing > 0)
        scan_for(angular_frequency);
      return {problem, angular_frequency, &observer, choice->given != nullptr};
    }

    /** Scan the functions more closely if the waves are short, and start anew
     * if that finds more. */
    void
    scan_for(const double angular_frequency)
    {
      const auto cell = problem->serial_mesh.begin_active();
      const double speed = problem->fluid_in_box ?
                             problem->fluid_in_box->least_speed :
                             checked_substance<dim>(problem->fluid,
                                                    {cell->center(),
                                                     cell->material_id(),
                                                     cell->center()})
                               .speed;
      const double wanted =
        2 * pi * speed / angular_frequency / (dim == 2 ? 20 : 10);
      if (scanned_for > 0 && wanted > 0.8 * scanned_for)
        return;
      scanned_for = std::min(wanted, problem->scan_spacing);
      double spacing = problem->scan_spacing;
      if (wanted < spacing)
        {
          Problem<dim> closer = given;
          closer.fluid.variation = problem->fluid.variation;
          fail_together(problem->machine.communicator, [&] {
            spacing = scan_for_narrow_parts(closer,
                                            problem->serial_mesh,
                                            problem->bounds,
                                            wanted);
          });
          if (narrow_parts_of(closer).size() > narrow_parts_of(*problem).size())
            {
              closer.fluid.variation = given.fluid.variation;

              const auto anew =
                std::make_shared<PreparedProblem<dim>>(closer,
                                                       problem->options);
              anew->scan_spacing = spacing;
              problem = anew;
              choice.emplace(problem->options);
            }
        }
      observer.progress("note",
                        join("a scan at points ",
                             rounded(spacing, 2),
                             " apart finds ",
                             describe_narrow_parts(narrow_parts_of(*problem))));
    }

    const Problem<dim> given;
    std::shared_ptr<const PreparedProblem<dim>> problem;
    std::optional<Choice<dim>> choice;

    /** The spacing that the last scan was to have; zero before the first solve.
     */
    double scanned_for = 0;
    WarningPrinter printer;
    Observer &observer;
  };


  template <int dim>
  Simulation<dim>::Simulation(Problem<dim> problem,
                              Options options,
                              Observer *const observer)
    : implementation(std::make_shared<Implementation>(std::move(problem),
                                                      std::move(options),
                                                      observer))
  {
  }


  template <int dim>
  std::vector<Offer>
  Simulation<dim>::offers(const double angular_frequency)
  {
    const Context<dim> context = implementation->at(angular_frequency);
    return implementation->choice->offers(context);
  }


  template <int dim>
  std::vector<Solution<dim>>
  Simulation<dim>::solve(const double angular_frequency)
  {
    std::vector<Solution<dim>> solutions;
    solve(angular_frequency, [&](Solution<dim> solution) {
      solutions.push_back(std::move(solution));
    });
    return solutions;
  }


  template <int dim>
  void
  Simulation<dim>::solve(const double angular_frequency,
                         const std::function<void(Solution<dim>)> &receive)
  {
    const Context<dim> context = implementation->at(angular_frequency);
    if (const std::string failure =
          FrequencySolve<dim>(context, *implementation->choice, receive).run();
        !failure.empty())
      throw SolverFailure(failure);
  }


  template class Simulation<2>;
  template class Simulation<3>;
} // namespace dealpw
