// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "geometry/surfaces/body_geometry.h"
#include "methods/layer_choice.h"
#include "methods/system_shape.h"
#include "parallel/messages.h"
#include "solve/confirmation.h"
#include "solve/diagnosis.h"
#include "solve/resonance.h"
#include "solve/search.h"
#include "solve/watched_values.h"

namespace dealpw::internal
{
  namespace
  {
    /** The search ends if this many rounds do not lower the error by 30%. */
    constexpr std::ptrdiff_t patience = 7;

    /** Below this error, a search that stalls is stopped by rounding. */
    constexpr double rounding_error = 1e-7;


    template <int dim>
    class Search
    {
    public:
      Search(const SpacePointer<dim> &first,
             const bool may_deepen_layer,
             const bool is_last_resort)
        : problem(first->medium.problem())
        , observer(*first->medium.context.observer)
        , accuracy(problem.options.accuracy)
        , may_deepen_layer(may_deepen_layer)
        , is_last_resort(is_last_resort)
      {
        if (start_in(first))
          go_on();
        else
          give_up(current->failure);

        for (Result<dim> &own : result.best->results)
          {
            if (is_resonance || !result.best->is_kept)
              own.field.reset();
            own.record.converged = own.field != nullptr;
            own.record.accuracy_met =
              own.field && own.record.accuracy_met.value_or(false);
          }
      }

      SearchResult<dim> result;

    private:
      using TrialPointer = std::shared_ptr<Trial<dim>>;

      /** A later space that cannot be built must not cost the fields so far. */
      void
      go_on()
      try
        {
          while (confirm() && !is_done() && move_on())
            {
            }
        }
      catch (const Error &error)
        {
          if (errors.empty())
            throw;
          give_up(std::string("the next space fails. ") + error.what());
        }

      TrialPointer
      solve(const SpacePointer<dim> &space,
            const bool is_kept,
            const Trial<dim> *const earlier = nullptr)
      {
        auto trial =
          std::make_shared<Trial<dim>>(space, is_kept, earlier, strictness);
        if (trial->failure.empty())
          {
            strictness = 1;
            for (const Result<dim> &own : trial->results)
              strictness =
                std::min(strictness, 2 * loudness_of_probes(problem, own));
          }
        if (!trial->failure.empty() && !is_resonance)
          is_resonance = is_at_resonance(*space, true);
        return trial;
      }

      /** Solve in the poorer space of a new pair. Returns whether that worked.
       */
      bool
      start_in(const SpacePointer<dim> &space)
      {
        const SearchRules rules = space->rules();
        current.reset();
        distances.clear();
        is_sampling_known = false;
        richer = next_richer(*space);
        current = solve(space, !richer || rules.keeps_poorer);
        if (!result.best)
          result.best = current;
        return current->failure.empty();
      }

      /** Null if there is none, or if `limit` then says that it is too large.
       */
      SpacePointer<dim>
      next_richer(const SearchSpace<dim> &space)
      {
        const SpacePointer<dim> next =
          has_failed_in_richer ? nullptr : space.richer();
        limit =
          next ?
            exceeded_limit(problem.options, problem.machine, next->size()) :
            "";
        return limit.empty() ? next : nullptr;
      }

      /**
       * Compare the current trial with one in a second space, and make the one
       * that is kept current. Like the other steps, it returns whether to go
       * on.
       */
      bool
      confirm()
      {
        base = current->space;
        const SearchRules rules = base->rules();
        std::string failure =
          has_failed_in_richer ? "in a richer space, the solver failed" :
          limit.empty()        ? "there is no richer space" :
                                 "to go on, " + limit + raise_limit;
        if (richer)
          {
            const TrialPointer rich =
              solve(std::exchange(richer, {}), true, current.get());
            if (rich->failure.empty())
              {
                worst = compare(*current, *rich, rules, distances);
                current = rules.keeps_poorer ? current : rich;
                return true;
              }
            has_failed_in_richer = true;
            failure = "in a richer space, the solver failed. " + rich->failure;
          }

        // If even a space that is too rich for the solver resolves nothing,
        // refining only adds to the rounding errors.
        if (has_failed_in_richer && !errors.empty() && result.error >= 1)
          return give_up(failure);

        // A poorer space must confirm instead.
        const SpacePointer<dim> poorer =
          is_resonance ? nullptr : base->poorer();
        if (!poorer)
          return give_up(failure);
        if (!current->is_kept)
          current = solve(base, true);
        const TrialPointer poor = solve(poorer, false);
        if (!poor->failure.empty() || !current->failure.empty())
          return give_up(poor->failure.empty() ? current->failure :
                                                 poor->failure);
        SearchRules poor_rules = poorer->rules();
        poor_rules.keeps_poorer = false;
        distances.clear();
        worst = compare(*poor, *current, poor_rules, distances);
        worst.ratio = 1;
        return true;
      }

      /** Judge the confirmed trial. */
      bool
      is_done()
      {
        observer.progress("auto",
                          worst.error < 1 ? "error " + rounded(worst.error) :
                                            "the waves are not resolved yet");
        const bool has_duct = has_duct_in_layer(current->space->medium);
        if (has_duct && worst.error <= accuracy)
          measure_echo();
        if (may_deepen_layer && worst.error <= (has_duct ? accuracy : 0.99) &&
            current->greatest(&SolveRecord::boundary_error) > accuracy / 2)
          {
            result.ending = SearchResult<dim>::needs_deeper_layer;
            return true;
          }

        if (worst.error < 1 && !std::exchange(is_sampling_known, true))
          sampling_error = measure_sampling_error();
        for (Result<dim> &own : current->results)
          {
            own.record.confirmed_error += sampling_error;
            own.record.accuracy_met = own.record.accuracy_met.value_or(false) &&
                                      own.record.confirmed_error <= accuracy;
          }
        const double total = worst.error + sampling_error;
        if (total <= result.error || result.error >= 1)
          std::tie(result.best, result.error, laggard) =
            std::tuple(current, total, worst.laggard);
        if (is_resonance)
          give_up({});
        else if (total <= accuracy)
          measure_faceting();
        return total <= accuracy || is_resonance;
      }

      /** Where no formula bounds the layer's echo, solve with a stronger layer,
       * and enter the change as SolveRecord::boundary_error. */
      void
      measure_echo()
      {
        const CellMedium<dim> &medium = current->space->medium;

        Context<dim> context = medium.context;
        context.layer_strengthening = 1.3;
        const Trial<dim> other(current->space->with_medium(
                                 {context, medium.domain, medium.sampling}),
                               false,
                               current.get(),
                               strictness / 4);
        result.is_echo_measured = other.failure.empty();
        for (std::size_t i = 0;
             i < other.results.size() && result.is_echo_measured;
             ++i)
          {
            // The stronger layer has some echo too, and another error of its
            // space. With an incident wave, the estimate also holds the misfit
            // of its background.
            SolveRecord &record = current->results[i].record;
            const double change =
              current->results[i].trace->distance_from(*other.results[i].trace);
            record.boundary_error = std::clamp(
              3 * (change - std::max(record.confirmed_error,
                                     other.results[i].record.estimated_error)),
              problem.sources[i].incident_wave ||
                  problem.sources[i].incident_direction ?
                record.boundary_error :
                0,
              1.);
          }
        observer.progress("auto",
                          "error of the absorbing layer " +
                            rounded(
                              current->greatest(&SolveRecord::boundary_error)));
      }

      /** A wall that is off by some share of its radius detunes a room about as
       * much as that loss factor does. */
      void
      measure_faceting()
      {
        const CellMedium<dim> &medium = current->space->medium;
        double share = 0;
        for (const FacetingError &facet :
             {medium.domain->faceting_error,
              problem.bodies ? problem.bodies->geometry().faceting :
                               FacetingError()})
          share = std::max(share, facet.bulge / facet.radius);
        if (share == 0 || problem.options.has_true_facets)
          return;
        if (const SystemShape shape = shape_of(medium);
            !shape.reverberates ||
            share * shape.path * medium.greatest_phase() < accuracy)
          return;
        Context<dim> context = medium.context;
        context.loss = share;
        const Trial<dim> detuned(current->space->with_medium(
                                   {context, medium.domain, medium.sampling}),
                                 false,
                                 nullptr,
                                 strictness / 4);
        for (std::size_t i = 0;
             i < detuned.results.size() && detuned.failure.empty();
             ++i)
          {
            Result<dim> &own = current->results[i];
            own.faceting_error =
              own.trace->distance_from(*detuned.results[i].trace) -
              2 * own.record.confirmed_error;
          }
      }

      /** The change in the field if the medium is sampled twice as coarsely. */
      double
      measure_sampling_error()
      {
        const CellMedium<dim> &medium = current->space->medium;
        if (!problem.may_refine ||
            medium.sampling == CellMedium<dim>::pointwise ||
            medium.variation_within_cells() < 1e-12)
          return 0;

        // Cells without parents cannot tell.
        if (medium.domain->greatest(
              [](const auto &cell) { return -cell->level(); }) == 0)
          return unresolved;
        const TrialPointer coarser =
          solve(current->space->with_medium(
                  {medium.context,
                   medium.domain,
                   CellMedium<dim>::means_over_parents}),
                false);
        const double error = coarser->failure.empty() ?
                               std::min(1., current->distance_from(*coarser)) :
                               1;
        observer.progress("auto",
                          "error of sampling the medium " + rounded(error));
        return error;
      }

      /** Go to the poorer space of the next pair, if one is worth trying. */
      bool
      move_on()
      {
        // Sampling errors fall only once the cells are finer than the features.
        const SearchRules rules = base->rules();
        const bool is_sampling = sampling_error > worst.error;
        errors.push_back(worst.error);
        if (errors.size() >= rules.most_rounds ||
            (errors.size() >
               (worst.error >= 1 && is_last_resort ? 3 : 1) * patience &&
             !is_sampling &&
             *std::min_element(errors.end() - patience, errors.end()) >
               0.7 *
                 *std::min_element(errors.begin(), errors.end() - patience)))
          return give_up(stall_advice());

        dealii::Vector<float> indicators = current->indicators();
        if (is_sampling)
          indicators = 0;
        const std::optional<Refinement<dim>> refinement =
          problem.may_refine ? base->refinement(indicators) : std::nullopt;
        const bool is_spread = !refinement || !refinement->is_local;
        const double ratio = worst.ratio;
        // A second pair that resolves nothing on the same cells points to a
        // singularity.
        const bool is_stuck = worst.error >= 1 && ratio == 0 && !is_spread &&
                              worst.ratio_of_distances != 1;
        const bool pays =
          ratio < rules.ratio_always ||
          (is_spread &&
           (ratio < rules.ratio_if_spread ||
            worst.ratio_of_distances < rules.ratio_of_distances)) ||
          (ratio < rules.ratio_if_last && worst.error * ratio < accuracy);
        if (!rules.keeps_poorer && !is_sampling && !is_stuck &&
            (pays || !refinement))
          {
            richer = next_richer(*current->space);
            if (richer || !limit.empty())
              return richer || give_up("to go on, " + limit + raise_limit);
          }
        if (refinement)
          return refine(*refinement,
                        is_sampling ? 0 : rules.unconfirmed_refinements);
        return give_up(problem.may_refine ?
                         stall_advice() :
                         join(current->space->size().basis,
                              " are not enough on these cells, and more do not "
                              "help. Take more cells, or Cells = auto"));
      }

      /**
       * At a singularity, each refinement gains little. So some follow each
       * other without a second space, while the estimate says that the accuracy
       * is not met.
       */
      bool
      refine(Refinement<dim> refinement, const unsigned int most_further)
      {
        const double error_per_estimate =
          worst.error / current->greatest(&SolveRecord::estimated_error);
        for (unsigned int further = 0;; ++further)
          {
            // The growth leaves out the neighbors that must be halved too.
            if (!has_room(base->size().times(refinement.growth)))
              return false;
            if (const SpacePointer<dim> space = refinement.make_space();
                !has_room(space->size()) || !solve_refined(space))
              return false;
            const double excess =
              error_per_estimate *
              current->greatest(&SolveRecord::estimated_error) / accuracy;
            if (further == most_further || excess < 1 ||
                refinement.growth == 1U << dim)
              return true;
            base = current->space;
            const std::optional<Refinement<dim>> next =
              base->refinement(current->indicators());
            if (!next || !next->is_local)
              return true;
            refinement = *next;

            // Along the edges of bodies, the cells grow as one over the error.
            if (dim == 3 && problem.bodies && refinement.growth > 1.3 &&
                !has_room(base->size().times(excess)))
              return false;
          }
      }

      bool
      has_room(const SolveSize &size)
      {
        limit = exceeded_limit(problem.options, problem.machine, size);
        return limit.empty() || give_up((sampling_error > accuracy ?
                                           "the medium varies within cells, "
                                           "and to sample it more finely, " :
                                           "to go on, ") +
                                        limit + raise_limit);
      }

      /** Small cells make a rich basis ill-conditioned, so a poorer one gets a
       * second try. */
      bool
      solve_refined(const SpacePointer<dim> &space)
      {
        if (start_in(space))
          return true;
        has_failed_in_richer = true;
        const SpacePointer<dim> poorer =
          is_resonance || space->rules().keeps_poorer ? nullptr :
                                                        space->poorer();
        return (poorer && start_in(poorer)) ||
               give_up("on a finer mesh, the solver failed. " +
                       current->failure);
      }

      std::string
      stall_advice() const
      {
        if (result.error < rounding_error)
          return "rounding errors stop it from falling. Ask for less accuracy";
        if (!problem.may_refine)
          return "a richer basis hardly lowers it, as at a corner. Set Cells = "
                 "auto, or add Adaptive refinements";
        return "refining hardly lowers it. " + diagnose(*result.best) +
               ", or ask for less accuracy";
      }

      /** Returns false, so that a step can end the search with it. */
      bool
      give_up(const std::string &reason)
      {
        const Trial<dim> &best = *result.best;
        if (!is_resonance && best.failure.empty() && result.error > unresolved)
          is_resonance = is_at_resonance(*best.space, false);
        result.ending = is_resonance || result.error < rounding_error ?
                          SearchResult<dim>::hopeless :
                          SearchResult<dim>::stalled;
        result.failure =
          is_resonance ?
            resonance_message :
          best.failure.empty() ?
            missed_accuracy(accuracy,
                            result.error,
                            laggard.empty() ?
                              reason :
                              "that is the error of " + laggard +
                                ", while the field as a whole meets it, and " +
                                reason) :
            reason;
        return false;
      }

      static constexpr const char *raise_limit =
        ". Raise that limit, or ask for less accuracy";

      const PreparedProblem<dim> &problem;
      Observer &observer;
      const double accuracy;
      const bool may_deepen_layer;
      const bool is_last_resort;

      TrialPointer current;

      /** The space that is to confirm the current trial, or the limit that it
       * exceeds. */
      SpacePointer<dim> richer;
      std::string limit;
      bool has_failed_in_richer = false;

      /** From the last confirm(): the space that it began with, and the worst
       * source. */
      SpacePointer<dim> base;
      Confirmation worst;

      /** For each source, the last distance on the present cells. */
      std::vector<double> distances;

      /** That of each round. */
      std::vector<double> errors;

      /** The last value that was measured, and whether on the present cells. */
      double sampling_error = 0;
      bool is_sampling_known = false;

      bool is_resonance = false;

      /** See Purpose. It follows from the last trial. */
      double strictness = 1;

      /** That of the best trial. */
      std::string laggard;
    };
  } // namespace


  template <int dim>
  SearchResult<dim>
  search(const SpacePointer<dim> &first,
         const bool may_deepen_layer,
         const bool is_last_resort)
  {
    return Search<dim>(first, may_deepen_layer, is_last_resort).result;
  }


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


  template SearchResult<2>
  search<2>(const SpacePointer<2> &, bool, bool);
  template SearchResult<3>
  search<3>(const SpacePointer<3> &, bool, bool);
} // namespace dealpw::internal
