// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "resolution/body_cells.h"
#include "resolution/marking.h"
#include "resolution/search.h"
#include "resolution/system_shape.h"
#include "resolution/trial.h"

namespace dealpw::internal
{
  namespace
  {
    /** Above this, an estimate only says that the field is wrong. */
    constexpr double unresolved = 0.1;

    /** Below this, an estimate is rounding noise. */
    constexpr double noise = 1e-7;

    /** The search ends if this many steps do not lower the error by 30%. */
    constexpr unsigned int patience = 6;

    /** How far two spaces are from the exact solution, judging by each other.
     */
    struct Comparison
    {
      double poor_error = 1;
      double rich_error = 1;

      /** The richer space's estimate over the poorer one's. */
      double ratio = 0;
    };


    // If the error falls by the ratio r, a difference d means the errors
    // d/(1-r) and dr/(1-r). The estimates give r only roughly, hence the
    // margin. Two fields may also be close and both wrong, so a share of the
    // estimate itself is the least error.
    Comparison
    compare(const double difference,
            const double poor,
            const double rich,
            const bool is_wide_step)
    {
      // Estimates close to their cap of 1 tell no ratio.
      if (!(rich < unresolved && difference < unresolved))
        return {1, 1, poor < 0.7 ? rich / poor : 0};
      if (rich < noise)
        return {1.5 * difference, difference, 0};
      const double ratio = std::min(rich / poor, 0.9);
      const double remainder = ratio / (1 - ratio);
      const double margin =
        std::max(remainder, std::min(1., 0.3 + 4 * remainder));
      double rich_error = std::max(difference * margin, rich / 3);

      // From one symmetric set to the next, the error of a smooth field falls
      // twentyfold and more. The whole estimate then replaces most of the
      // margin.
      if (is_wide_step && ratio < 0.2)
        rich_error =
          std::min(rich_error,
                   std::max(difference * (0.02 + 2 * remainder), rich));
      return {std::max(difference / (1 - ratio), poor / 3), rich_error, ratio};
    }


    /** The waves of degree m have the size (κr/2)ᵐ/m! on a cell of radius r,
     * which must not underflow on the smallest cell. Collective. */
    template <int dim>
    unsigned int
    most_directions_on(const CellMedium<dim> &medium)
    {
      const double phase = -medium.domain->greatest([&](const auto &cell) {
        return -std::abs(medium.at(cell).wave_number) * cell->diameter() / 4;
      });
      unsigned int m = 0;
      for (double size = 1; size > 1e-120 && m < 1000;)
        size *= phase / ++m;
      return dim == 2 ? 2 * m : m * m;
    }


    template <int dim>
    class Search
    {
    public:
      Search(const Job<dim> &job, const bool may_deepen_layer)
        : job(job)
        , request(job.request)
        , may_deepen_layer(may_deepen_layer)
      {
      }

      SearchResult<dim>
      run(const CellMedium<dim> &medium)
      {
        points.emplace(*medium.domain);

        // Far more directions cost more than smaller cells.
        const unsigned int first =
          first_directions_on(medium, request, job.task.conditions);
        most_directions = std::min(
          internal::most_directions(dim),
          std::max(dim == 2 ? 220U : 288U,
                   richer_directions(
                     dim,
                     richer_directions(dim, richer_directions(dim, first)))));

        best = current = solve(medium, first, {request.directions ? 0.15 : 1});
        if (!current->failure.empty())
          give_up(current->failure);
        else
          while (improve())
            {
            }

        result.solutions = best->solutions;
        for (Solution<dim> &solution : result.solutions)
          {
            if (is_resonance)
              solution.discard_field();
            solution.record.accuracy_met =
              solution.field &&
              (result.failure.empty() ||
               solution.record.confirmed_error <= request.accuracy);
          }
        return std::move(result);
      }

    private:
      using TrialPointer = std::shared_ptr<Trial<dim>>;

      TrialPointer
      solve(const CellMedium<dim> &medium,
            const unsigned int directions,
            const SolveHints<dim> &hints = {})
      {
        auto trial =
          std::make_shared<Trial<dim>>(job, medium, directions, *points, hints);
        if (!trial->failure.empty() && !is_resonance)
          check_resonance(medium, directions, true);
        return trial;
      }

      void
      check_resonance(const CellMedium<dim> &medium,
                      const unsigned int directions,
                      const bool solver_failed)
      {
        const auto message =
          diagnose_resonance(job, medium, directions, solver_failed);
        is_resonance = message.has_value();
        if (message)
          result.failure = *message;
      }

      /** Returns false, so that a step can end the search with it. */
      bool
      give_up(const std::string &reason)
      {
        if (!is_resonance && best->failure.empty() && best_error > unresolved)
          check_resonance(best->medium, best->directions, false);
        if (is_resonance)
          return false;
        result.failure =
          !best->failure.empty() ?
            reason :
            missed_accuracy(request.accuracy,
                            best_error,
                            reason + advice_on_bodies(best->medium));
        return false;
      }

      bool
      has_room(const unsigned int directions, const double growth)
      {
        const std::string reason =
          obstacle(request,
                   job.machine,
                   size_of(job, current->medium, directions, growth));
        return reason.empty() ||
               give_up(
                 join(sampling_error > request.accuracy ?
                        "the medium varies within cells, and to sample it "
                        "more finely, " :
                        "to go on, ",
                      reason,
                      ". Raise that limit, or ask for less accuracy"));
      }

      /** The change in the field if the medium is sampled twice as coarsely. */
      double
      measure_sampling_error()
      {
        const CellMedium<dim> &medium = current->medium;
        if (!request.may_refine ||
            medium.variation_within_cells(job.task.medium) < 1e-12)
          return 0;

        // Cells without parents cannot tell.
        if (medium.domain->greatest(
              [](const auto &cell) { return -cell->level(); }) == 0)
          return unresolved;
        const TrialPointer coarser =
          solve({medium.domain,
                 job.task.medium,
                 CellMedium<dim>::Sampling::mean_over_parent},
                current->directions);
        const double error = coarser->failure.empty() ?
                               std::min(1., coarser->distance_to(*current)) :
                               1;
        job.observer.progress("auto",
                              "error of sampling the medium " + rounded(error));
        return error;
      }

      /** Record the errors of two trials on one mesh, and keep the one that the
       * request allows. Returns the comparison for its worst excitation. */
      Comparison
      confirm(const TrialPointer &poor, const TrialPointer &rich)
      {
        Comparison worst{0, 0, 0};
        for (std::size_t i = 0; i < poor->solutions.size(); ++i)
          {
            SolveRecord &low = poor->solutions[i].record;
            SolveRecord &high = rich->solutions[i].record;
            const Comparison next = compare(poor->distance_to(*rich, i),
                                            low.estimated_error,
                                            high.estimated_error,
                                            low.has_symmetric_directions);
            low.confirmed_error = next.poor_error;
            high.confirmed_error = next.rich_error;
            if (request.directions ? next.poor_error > worst.poor_error :
                                     next.rich_error > worst.rich_error)
              worst = next;
          }
        current = request.directions ? poor : rich;
        return worst;
      }

      /** Compare the current trial with one in a second space. */
      std::optional<Comparison>
      compare_with_second_space()
      {
        const unsigned int directions = current->directions;
        const unsigned int richer = richer_directions(dim, directions);
        if (richer <= most_directions &&
            obstacle(request,
                     job.machine,
                     size_of(job, current->medium, richer))
              .empty())
          {
            if (const TrialPointer rich =
                  solve(current->medium, richer, {0.15, &current->solutions});
                rich->failure.empty())
              return confirm(TrialPointer(current), rich);
            most_directions = directions;
          }
        if (is_resonance)
          return {};

        // There is no richer space, so a poorer one must do.
        const TrialPointer own = current;
        const TrialPointer poor =
          solve(own->medium, poorer_directions(dim, directions));
        if (!poor->failure.empty())
          {
            give_up(poor->failure);
            return {};
          }
        Comparison comparison = confirm(poor, own);
        current = own;
        comparison.ratio = 1;
        return comparison;
      }

      /** One round: confirm the current trial, and go to the next space.
       * Returns whether to go on. */
      bool
      improve()
      {
        const unsigned int directions = current->directions;
        const std::optional<Comparison> comparison =
          compare_with_second_space();
        if (!comparison)
          return false;
        const double error = current->greatest(&SolveRecord::confirmed_error);
        job.observer.progress("auto",
                              error < 1 ? "error " + rounded(error) :
                                          "the waves are not resolved yet");
        result.needs_deeper_layer =
          may_deepen_layer && error < 1 &&
          current->greatest(&SolveRecord::boundary_error) >
            request.accuracy / 2;
        if (result.needs_deeper_layer)
          return false;

        if (!is_sampling_known && error < 1)
          {
            sampling_error = measure_sampling_error();
            is_sampling_known = true;
          }
        for (Solution<dim> &solution : current->solutions)
          solution.record.confirmed_error += sampling_error;
        const double total = error + sampling_error;
        if (total <= best_error || best_error >= 1)
          std::tie(best, best_error) = std::pair(current, total);
        if (total <= request.accuracy || is_resonance)
          return false;

        // Sampling errors fall only once the cells are finer than the features.
        history.push_back(error);
        if (const std::size_t n = history.size();
            n > 60 || (n > patience && sampling_error < error &&
                       error > 0.7 * history[n - 1 - patience]))
          return give_up(stall_advice());

        if (sampling_error > error)
          return refine_all(directions);
        const bool may_enrich =
          !request.directions &&
          richer_directions(dim, current->directions) <= most_directions;

        // In 3D, each step doubles the cost, so it must gain more or be the
        // last.
        const double ratio = comparison->ratio;
        const bool pays =
          dim == 2 ?
            ratio < 0.5 :
            ratio < 0.15 || (ratio < 0.5 && error * ratio < request.accuracy);
        if (may_enrich && (pays || !request.may_refine))
          return has_room(richer_directions(dim, current->directions), 1);
        if (!request.may_refine)
          return give_up(
            join(current->directions,
                 " directions are not enough on these cells, and "
                 "more do not help. Take more cells, or Cells = auto"));
        return refine_where_needed(directions, error);
      }

      std::string
      stall_advice() const
      {
        if (best_error < 1e-7)
          return "rounding errors stop it from falling. Ask for less accuracy";
        if (!request.may_refine)
          return "more directions hardly lower it, as at a corner. Set Cells = "
                 "auto, or add Adaptive refinements";
        return "refining hardly lowers it, as at a corner between very "
               "different "
               "densities. Round off such corners, or ask for less accuracy";
      }

      /** Solve on another domain. If that fails, try fewer directions once. */
      bool
      move_to(typename Domain<dim>::Pointer domain,
              const unsigned int directions)
      {
        const CellMedium<dim> medium(std::move(domain), job.task.medium);
        current.reset();
        points.emplace(*medium.domain);
        is_sampling_known = false;
        most_directions = std::min(most_directions, most_directions_on(medium));
        current = solve(medium,
                        request.directions.value_or(
                          std::min(directions, most_directions)));
        if (!current->failure.empty() && !is_resonance && !request.directions)
          {
            most_directions = poorer_directions(dim, current->directions);
            current = solve(medium, most_directions);
          }
        return current->failure.empty() ||
               give_up("on a finer mesh, the solver failed. " +
                       current->failure);
      }

      bool
      refine_all(const unsigned int directions)
      {
        const unsigned int fewer = std::min(
          directions,
          first_directions(dim, request, current->medium.greatest_phase() / 2));
        return has_room(fewer, 1U << dim) &&
               move_to(current->medium.domain->refined(
                         [](auto &mesh) { mesh.set_all_refine_flags(); }),
                       fewer);
      }

      /**
       * More directions help little at a singularity. Halve the worst cells,
       * and go on doing so without a second space while they fill little of the
       * volume and the estimate says that the accuracy is not met.
       */
      bool
      refine_where_needed(const unsigned int directions, const double error)
      {
        const double error_per_estimate =
          error / current->greatest(&SolveRecord::estimated_error);
        for (unsigned int step = 0; step < 4; ++step)
          {
            const auto domain = current->medium.domain;
            const Marking<dim> marking(domain, current->solutions);
            if (step > 0 && marking.share_of_volume > 0.1)
              break;

            // Along the edges of bodies, the cells grow as one over the error.
            // If that cannot end well, say so now.
            if (const double excess =
                  error_per_estimate *
                  current->greatest(&SolveRecord::estimated_error) /
                  request.accuracy;
                dim == 3 && current->medium.bodies && step > 0 &&
                marking.growth > 1.3 && !has_room(directions, excess))
              return false;
            if (domain->triangulation.n_global_levels() > (dim == 2 ? 26 : 17))
              return step > 0 || give_up(stall_advice());
            if (!has_room(directions, marking.growth) ||
                !move_to(marking.refined(),
                         std::min(directions, most_directions)))
              return false;
            if (marking.is_everywhere ||
                error_per_estimate *
                    current->greatest(&SolveRecord::estimated_error) <
                  request.accuracy)
              break;
          }
        return true;
      }

      const Job<dim> &job;
      const Request &request;
      const bool may_deepen_layer;
      SearchResult<dim> result;

      /** The latest trial, and the points on its domain. */
      TrialPointer current;
      std::optional<SamplePoints<dim>> points;

      TrialPointer best;
      double best_error = 1;
      std::vector<double> history;

      /** The last value that was measured, and whether on this domain. */
      double sampling_error = 0;
      bool is_sampling_known = false;

      /** Lowered when the solver fails. */
      unsigned int most_directions = 0;

      bool is_resonance = false;
    };
  } // namespace


  std::string
  missed_accuracy(const double accuracy,
                  const double best_error,
                  const std::string &reason)
  {
    return join("Accuracy = ",
                accuracy,
                " was not reached",
                best_error < 1 ? ", and the best field has an error of about " +
                                   rounded(best_error, 2) :
                                 "",
                ": ",
                reason);
  }


  template <int dim>
  SearchResult<dim>
  search(const Job<dim> &job,
         const CellMedium<dim> &medium,
         const bool may_deepen_layer)
  {
    return Search<dim>(job, may_deepen_layer).run(medium);
  }


  template SearchResult<2>
  search(const Job<2> &, const CellMedium<2> &, bool);
  template SearchResult<3>
  search(const Job<3> &, const CellMedium<3> &, bool);
} // namespace dealpw::internal
