// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "methods/face_modes/field/field.h"
#include "resolution/face_mode_cells.h"
#include "resolution/face_mode_discretization.h"
#include "resolution/face_mode_search.h"
#include "resolution/marking.h"
#include "resolution/trial.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    const FaceModeField<dim> &
    field_of(const Solution<dim> &solution)
    {
      return dynamic_cast<const FaceModeField<dim> &>(solution.field->field());
    }


    /** What is kept of a solution, to compare it with that of a richer space.
     */
    struct Trace
    {
      bool has_field = false;
      std::vector<Complex> sketches;
      double estimate = 1;
    };

    template <int dim>
    Trace
    trace_of(const Solution<dim> &solution)
    {
      return {solution.field != nullptr,
              solution.field ? field_of(solution).sketches() :
                               std::vector<Complex>(),
              solution.record.estimated_error};
    }


    /** Refuses a space that is too large. */
    template <int dim>
    face_modes::Space<dim>
    checked_space(const Job<dim> &job,
                  const CellMedium<dim> &medium,
                  const int surplus,
                  const double loss = 0)
    {
      using Modes = FaceModeDiscretization<dim>;
      face_modes::Space<dim> space =
        Modes::make_space(job, medium.domain, surplus, loss);
      if (const std::string reason = Modes::obstacle(job, space);
          !reason.empty())
        refuse("the problem is too large: ", reason);
      if (surplus == 0 && loss == 0)
        job.observer.progress(
          "memory",
          memory_forecast(job.machine, Modes::size_of(job, space).second));
      return space;
    }


    template <int dim>
    std::string
    solve_in(const Job<dim> &job,
             const CellMedium<dim> &medium,
             face_modes::Space<dim> space,
             const bool is_final,
             const Receiver<dim> &receive)
    {
      return solve_sources<dim>(
        job,
        [&] {
          return std::make_shared<FaceModeDiscretization<dim>>(job,
                                                               medium,
                                                               std::move(space),
                                                               is_final);
        },
        receive);
    }


    template <int dim>
    class FaceModeSearch
    {
    public:
      FaceModeSearch(const Job<dim> &job,
                     CellMedium<dim> medium,
                     const bool may_deepen_layer)
        : job(job)
        , request(job.request)
        , may_deepen_layer(may_deepen_layer)
        , medium(std::move(medium))
      {
      }

      SearchResult<dim>
      run()
      {
        const CellMedium<dim> first = medium;
        space.emplace(checked_space(job, medium, 0));
        while (solve_and_compare() && best_error > request.accuracy &&
               !result.needs_deeper_layer && move_on())
          {
          }

        if (!result.failure.empty() && best_error > 0.1)
          if (const auto resonance = diagnose_face_mode_resonance(job, first))
            {
              result.failure = *resonance;
              for (Solution<dim> &solution : result.solutions)
                solution.discard_field();
            }
        for (Solution<dim> &solution : result.solutions)
          solution.record.accuracy_met =
            solution.field &&
            solution.record.confirmed_error <= request.accuracy;
        return std::move(result);
      }

    private:
      /** Returns false, so that a step can end the search with it. */
      bool
      give_up(const std::string &reason)
      {
        result.failure = missed_accuracy(request.accuracy, best_error, reason);
        return false;
      }

      bool
      solve_and_compare()
      {
        if (poorer.empty())
          solve_with_face_modes<dim>(
            job,
            medium,
            [&](const Solution<dim> &solution) {
              poorer.push_back(trace_of(solution));
            },
            surplus - 1);
        current.clear();
        const std::string failure = solve_in<dim>(
          job, medium, std::move(*space), true, [&](Solution<dim> solution) {
            current.push_back(std::move(solution));
          });
        if (!failure.empty())
          {
            if (!result.solutions.empty())
              return give_up("in a richer space, the solver failed. " +
                             failure);
            result = {current, failure};
            return false;
          }

        double error = 0;
        double boundary_error = 0;
        double greatest_difference = 0;
        for (std::size_t i = 0; i < current.size(); ++i)
          {
            SolveRecord &record = current[i].record;
            const double own_ratio =
              poorer[i].estimate > 0 ?
                record.estimated_error / poorer[i].estimate :
                0;
            const double difference =
              poorer[i].has_field ?
                field_of(current[i]).distance_to(poorer[i].sketches) :
                1;
            record.confirmed_error =
              confirmed_error(record.estimated_error, difference, own_ratio);
            greatest_difference = std::max(greatest_difference, difference);
            if (record.confirmed_error >= error)
              std::tie(error, ratio) =
                std::pair(record.confirmed_error, own_ratio);
            boundary_error = std::max(boundary_error, record.boundary_error);
          }
        job.observer.progress("auto",
                              error < 1 ? "error " + rounded(error) :
                                          "the waves are not resolved yet");
        result.needs_deeper_layer = may_deepen_layer && error < 1 &&
                                    boundary_error > request.accuracy / 2;
        if (error <= best_error)
          std::tie(result.solutions, best_error) = std::pair(current, error);
        history.push_back(error);
        differences.push_back(greatest_difference);
        return true;
      }

      /**
       * If the error falls by the ratio r, a difference d leaves dr/(1-r). The
       * estimates give r only roughly, hence the margin. Two fields may also be
       * close and both wrong, so half the estimate is the least error.
       */
      static double
      confirmed_error(const double estimate,
                      const double difference,
                      const double ratio)
      {
        if (!(difference < 0.5 && estimate < 0.1))
          return 1;
        const double remainder =
          std::min(ratio, 0.85) / (1 - std::min(ratio, 0.85));
        return std::min(
          1.,
          std::max(difference *
                     std::max(remainder, std::min(1., 0.05 + 1.2 * remainder)),
                   estimate / 2));
      }

      /** Go to the next space, if there is one worth trying. */
      bool
      move_on()
      {
        // At a jump inside the tiles, the error falls unevenly.
        constexpr std::size_t patience = 7;
        if (history.size() > 40 ||
            (history.size() > patience &&
             best_error > 0.7 * *std::min_element(history.begin(),
                                                  history.end() - patience)))
          return give_up(
            best_error < 1e-7 ?
              "rounding errors stop it from falling. Ask for less accuracy" :
              "refining hardly lowers it, as at a jump of the medium that the "
              "cells do not follow. Let them follow it, or ask for less "
              "accuracy");

        const bool may_enrich =
          current.front().record.degree < (dim == 2 ? 20 : 9) && surplus < 6;
        std::optional<Marking<dim>> marking;
        if (request.may_refine)
          marking.emplace(medium.domain, current);

        // A higher degree does little for an error in a small part of the mesh.
        const bool is_local =
          marking && !marking->is_everywhere && marking->share_of_volume < 0.1;

        // The ratio of two estimates can be high by chance.
        const std::size_t n = differences.size();
        const bool falls_fast =
          ratio < 0.3 ||
          (!is_local && n > 1 && differences[n - 1] < 0.3 * differences[n - 2]);
        if (may_enrich &&
            (!marking || falls_fast || (!is_local && ratio < 0.7) ||
             history.back() * ratio < 0.8 * request.accuracy))
          {
            ++surplus;
            for (std::size_t i = 0; i < current.size(); ++i)
              poorer[i] = trace_of(current[i]);
          }
        else if (!marking)
          return give_up("a higher degree does not help on these cells. Take "
                         "more cells, or Cells = auto");
        else if (medium.domain->triangulation.n_global_levels() >
                 (dim == 2 ? 24 : 16))
          return give_up(
            "the cells cannot be halved any further. Ask for less accuracy");
        else
          {
            medium = varying_medium_on(job, marking->refined());
            poorer.clear();
            differences.clear();
          }

        const std::string reason = FaceModeDiscretization<dim>::obstacle(
          job,
          space.emplace(FaceModeDiscretization<dim>::make_space(job,
                                                                medium.domain,
                                                                surplus)));
        return reason.empty() ||
               give_up("to go on, " + reason +
                       ". Raise that limit, or ask for less accuracy");
      }

      const Job<dim> &job;
      const Request &request;
      const bool may_deepen_layer;
      SearchResult<dim> result;
      double best_error = 1;
      std::vector<double> history;

      /** Between successive fields on the present cells. */
      std::vector<double> differences;

      CellMedium<dim> medium;
      int surplus = 0;

      /** That of the next solve. */
      std::optional<face_modes::Space<dim>> space;
      std::vector<Solution<dim>> current;

      /** The solutions for a surplus of one less, and the ratio of the
       * estimates for the worst excitation. */
      std::vector<Trace> poorer;
      double ratio = 0;
    };
  } // namespace


  template <int dim>
  std::string
  solve_with_face_modes(const Job<dim> &job,
                        const CellMedium<dim> &medium,
                        const Receiver<dim> &receive,
                        const int surplus,
                        const double loss)
  {
    return solve_in(job,
                    medium,
                    checked_space(job, medium, surplus, loss),
                    surplus >= 0 && loss == 0,
                    receive);
  }


  template <int dim>
  std::optional<std::string>
  diagnose_face_mode_resonance(const Job<dim> &job,
                               const CellMedium<dim> &medium)
  {
    if (!is_lossless_cavity(medium, job.task.conditions))
      return {};

    // Only at a resonance does a tenth of a little loss change the field much.
    std::vector<Trace> with_less_loss;
    double change = 0;
    std::string failure = solve_with_face_modes<dim>(
      job,
      medium,
      [&](const Solution<dim> &solution) {
        with_less_loss.push_back(trace_of(solution));
      },
      1,
      1e-5);
    if (failure.empty())
      failure = solve_with_face_modes<dim>(
        job,
        medium,
        [&](const Solution<dim> &solution) {
          if (solution.field)
            change = std::max(change,
                              field_of(solution).distance_to(
                                with_less_loss[solution.index].sketches));
        },
        1,
        1e-4);
    return failure.empty() && change >= 2 ? std::optional(resonance_message()) :
                                            std::nullopt;
  }


  template <int dim>
  SearchResult<dim>
  search_face_modes(const Job<dim> &job,
                    const CellMedium<dim> &medium,
                    const bool may_deepen_layer)
  {
    return FaceModeSearch<dim>(job, medium, may_deepen_layer).run();
  }


  template std::string
  solve_with_face_modes(
    const Job<2> &, const CellMedium<2> &, const Receiver<2> &, int, double);
  template std::optional<std::string>
  diagnose_face_mode_resonance(const Job<2> &, const CellMedium<2> &);
  template SearchResult<2>
  search_face_modes(const Job<2> &, const CellMedium<2> &, bool);
  template std::string
  solve_with_face_modes(
    const Job<3> &, const CellMedium<3> &, const Receiver<3> &, int, double);
  template std::optional<std::string>
  diagnose_face_mode_resonance(const Job<3> &, const CellMedium<3> &);
  template SearchResult<3>
  search_face_modes(const Job<3> &, const CellMedium<3> &, bool);
} // namespace dealpw::internal
