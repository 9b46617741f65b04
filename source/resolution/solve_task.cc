// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/distributed/grid_refinement.h>

#include "base/text.h"
#include "parallel/messages.h"
#include "resolution/body_cells.h"
#include "resolution/doubts.h"
#include "resolution/face_mode_cells.h"
#include "resolution/face_mode_search.h"
#include "resolution/layer_choice.h"
#include "resolution/marking.h"
#include "resolution/polynomial_search.h"
#include "resolution/search.h"
#include "resolution/sizing.h"
#include "resolution/solve_task.h"
#include "resolution/system_shape.h"
#include "resolution/trial.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * Whether face modes solve faster on the cells of a given mesh. Plane waves
     * pay for each face with the cube of the directions, which only large or
     * equal cells earn back. docs/face-modes.md has the measurements.
     */
    template <int dim>
    bool
    are_face_modes_faster(const Job<dim> &job, const CellMedium<dim> &medium)
    {
      const Request &request = job.request;
      const Domain<dim> &domain = *medium.domain;
      if (domain.is_box || !request.searches ||
          request.adaptive_refinements > 0 ||
          request.solver.method != SolverChoice::automatic)
        return false;

      // The cells, the phases across them, and those that are no boxes.
      std::vector<double> sums(3);
      for (const auto &cell : domain.physical_cells())
        {
          sums[0] += 1;
          sums[1] += std::abs(medium.at(cell).wave_number) * cell->diameter();
          sums[2] +=
            cell->measure() < (1 - 1e-6) * cell->bounding_box().volume() ? 1 :
                                                                           0;
        }
      reduce(domain.communicator, MPI_SUM, sums);
      const bool has_boxes = sums[2] < sums[0] / 2;
      if (sums[1] / sums[0] > (has_boxes ? 3 : dim == 2 ? 40 : 8))
        return false;

      // A search takes about ten times as long as one solve.
      SystemShape shape = shape_of(medium, job.task.conditions);
      const unsigned int first =
        first_directions_on(medium, request, job.task.conditions);
      describe_size(size_of(job, medium, richer_directions(dim, first)), shape);
      shape.tolerance = request.accuracy / 5;
      return cost_of(choose_solver(request, shape, job.machine.memory), shape)
               .seconds() > 0.05;
    }


    template <int dim>
    bool
    uses_face_modes(const Job<dim> &job)
    {
      const Task<dim> &task = job.task;
      if (job.request.discretization != Request::automatic)
        return job.request.discretization == Request::face_modes;
      if (task.suits_face_modes)
        return *task.suits_face_modes;

      // Both discretizations start with this domain.
      const CellMedium<dim> medium(
        task.make_domain(0,
                         {job.request.layer_cells.value_or(1),
                          job.request.layer_strength.value_or(1)}),
        task.medium);
      return medium.variation_within_cells(task.medium) > 1e-12 ||
             are_face_modes_faster(job, medium);
    }


    /** solve_sources() in the first space that the request gives on a medium.
     */
    template <int dim>
    std::string
    solve_once(const Job<dim> &job,
               const CellMedium<dim> &medium,
               const Receiver<dim> &receive)
    {
      if (medium.varying)
        return solve_with_face_modes(job, medium, receive);
      return solve_sources(job,
                           medium,
                           first_directions_on(medium,
                                               job.request,
                                               job.task.conditions),
                           receive);
    }


    /** For plane waves. Face modes check their size as they assemble. */
    template <int dim>
    void
    require_room(const Job<dim> &job,
                 const CellMedium<dim> &medium,
                 const unsigned int refinements = 0)
    {
      if (medium.varying)
        return;
      const Domain<dim> &domain = *medium.domain;
      const double wave_number = domain.greatest(
        [&](const auto &cell) { return medium.at(cell).wave_number.real(); });
      const unsigned int directions =
        first_directions(dim,
                         job.request,
                         medium.greatest_phase() / std::exp2(refinements));
      require_feasible(
        job.request,
        job.machine,
        size_of(job, medium, directions, std::exp2(dim * refinements)),
        wavelengths_along(domain.box, wave_number));
    }


    /** For plane waves. Face modes do so once they know their space. */
    template <int dim>
    void
    forecast_memory(const Job<dim> &job, const CellMedium<dim> &medium)
    {
      if (medium.varying)
        return;
      const Request &request = job.request;
      const unsigned int first =
        first_directions_on(medium, request, job.task.conditions);
      SystemShape shape = shape_of(medium, job.task.conditions);
      describe_size(size_of(job,
                            medium,
                            request.searches ? richer_directions(dim, first) :
                                               first),
                    shape);
      shape.tolerance = request.searches ? request.accuracy / 5 : 1e-7;
      job.observer.progress(
        "memory",
        memory_forecast(
          job.machine,
          cost_of(choose_solver(request, shape, job.machine.memory), shape)
            .bytes));
    }


    /** The greatest product of a cell's wave number and radius that a search
     * should start with. */
    template <int dim>
    double
    greatest_phase_for(const Job<dim> &job, const CellMedium<dim> &medium)
    {
      const Domain<dim> &domain = *medium.domain;
      const double wave_number = domain.greatest(
        [&](const auto &cell) { return medium.at(cell).wave_number.real(); });
      Outlook outlook{dim,
                      {},
                      0,
                      domain.layer.has_value(),
                      medium.absorbs(),
                      job.task.has_equal_cells,
                      job.task.n_excitations};
      for (unsigned int d = 0; d < dim; ++d)
        outlook.sides[d] =
          wave_number * (domain.box.upper[d] - domain.box.lower[d]);
      outlook.path =
        *std::max_element(outlook.sides.begin(), outlook.sides.end());
      return std::max(dim == 2 ? 24. : 7.,
                      0.6 * std::sqrt(dim) *
                        preferred_phase(job.request, outlook));
    }


    /** The first domain, with the medium on it. Its cells are small enough for
     * a search, and a layer that is left open reflects less than `reflection`.
     */
    template <int dim>
    CellMedium<dim>
    first_medium(const Job<dim> &job, const double reflection)
    {
      const Request &request = job.request;
      unsigned int refinements = 0;
      LayerShape layer{request.layer_cells.value_or(1),
                       request.layer_strength.value_or(1)};
      const auto build = [&] {
        return CellMedium<dim>(job.task.make_domain(refinements, layer),
                               job.task.medium);
      };

      CellMedium<dim> medium = build();
      if (request.may_refine && !request.directions)
        if (const double excess =
              medium.domain->is_box ?
                0 :
                medium.greatest_phase() / greatest_phase_for(job, medium);
            excess > 1)
          {
            refinements =
              static_cast<unsigned int>(std::ceil(std::log2(excess)));
            require_room(job, medium, refinements);
            if (request.layer_cells)
              layer.cells <<= refinements;
            medium = build();
          }
      if (!request.layer_cells)
        {
          layer = choose_layer(medium,
                               reflection,
                               request.layer_strength,
                               job.task.only_sources);
          job.observer.progress("layer",
                                join(layer.cells,
                                     " cells deep, strength ",
                                     rounded(layer.strength)));
          medium = build();
        }
      if (medium.bodies)
        medium = refine_at_bodies(job, std::move(medium));

      // The layer's matrices are complex, and the others mostly real.
      if (job.machine.n_ranks > 1 && medium.domain->layer)
        medium = {medium.domain->balanced([&](const auto &cell) {
                    return medium.domain->in_layer(cell) ? 2 : 1;
                  }),
                  job.task.medium};
      job.observer.progress(
        "mesh",
        join(medium.domain->triangulation.n_global_active_cells(), " cells"));
      return medium;
    }


    /** The request's cycles of refinement. They end early if the solver fails,
     * which the next solve then reports. */
    template <int dim>
    CellMedium<dim>
    refine_adaptively(const Job<dim> &job, CellMedium<dim> medium)
    {
      for (unsigned int cycle = 0; cycle < job.request.adaptive_refinements;
           ++cycle)
        {
          require_room(job, medium);
          dealii::Vector<float> indicators;
          double estimate = 0;
          const std::string failure =
            solve_once<dim>(job, medium, [&](const Solution<dim> &solution) {
              if (solution.field)
                merge_indicators(solution.indicators, indicators);
              estimate = std::max(estimate, solution.record.estimated_error);
            });
          if (!failure.empty() || estimate == 0)
            break;
          job.observer.progress("refinement",
                                "estimated error " + rounded(estimate));
          const auto varying = medium.varying;
          medium = {medium.domain->refined([&](auto &mesh) {
                      dealii::parallel::distributed::GridRefinement::
                        refine_and_coarsen_fixed_number(
                          mesh, indicators, job.request.refined_fraction, 0.);
                    }),
                    job.task.medium};
          medium.varying = varying;
        }
      return medium;
    }


    /** Solve in the space that the request fixes. */
    template <int dim>
    void
    solve_as_given(const Job<dim> &job,
                   const CellMedium<dim> &medium,
                   const Receiver<dim> &receive)
    {
      const unsigned int directions = first_directions(dim, job.request, 0);
      std::optional<std::string> resonance;
      bool is_diagnosed = false;
      const std::string failure =
        solve_once<dim>(job, medium, [&](Solution<dim> solution) {
          if (!is_diagnosed &&
              (!solution.field ||
               solution.record.estimated_error > job.request.accuracy))
            {
              resonance =
                medium.varying ?
                  diagnose_face_mode_resonance(job, medium) :
                  diagnose_resonance(job, medium, directions, !solution.field);
              is_diagnosed = true;
            }
          if (resonance)
            solution.discard_field();
          receive(std::move(solution));
        });
      if (resonance || !failure.empty())
        job.observer.fail(resonance.value_or(failure));
    }
  } // namespace


  template <int dim>
  void
  solve_task(const Job<dim> &job, const Receiver<dim> &receive)
  {
    Doubts<dim> doubts(job);
    double mesh_seconds = 0;
    const Receiver<dim> hand_over = [&](Solution<dim> solution) {
      solution.record.seconds.mesh = mesh_seconds;
      doubts.add(solution);
      receive(std::move(solution));
    };

    const auto finish = [&](SearchResult<dim> &result) {
      if (!result.failure.empty())
        job.observer.fail(result.failure);
      for (Solution<dim> &solution : result.solutions)
        hand_over(std::move(solution));
    };
    if (std::optional<SearchResult<dim>> result = search_polynomials(job))
      {
        finish(*result);
        return doubts.report();
      }
    const bool has_face_modes = uses_face_modes(job);

    // The layer's formula is for open space. If a duct or a layered medium
    // sends waves along the layer for longer, the search asks for a deeper one.
    constexpr unsigned int most_attempts = 3;
    double reflection = job.request.accuracy / 4;
    for (unsigned int attempt = 1;; ++attempt)
      {
        const double start = elapsed_seconds();
        CellMedium<dim> medium = has_face_modes ?
                                   face_mode_cells(job, reflection) :
                                   first_medium(job, reflection);
        mesh_seconds = elapsed_seconds() - start;
        medium = refine_adaptively(job, std::move(medium));
        require_room(job, medium);
        forecast_memory(job, medium);
        if (!job.request.searches)
          {
            solve_as_given(job, medium, hand_over);
            break;
          }

        SearchResult<dim> result =
          (has_face_modes ?
             search_face_modes<dim> :
             search<dim>)(job,
                          medium,
                          !job.request.layer_cells && attempt < most_attempts);
        reflection = std::pow(reflection, 3);
        if (result.needs_deeper_layer)
          continue;
        finish(result);
        break;
      }
    doubts.report();
  }


  template void
  solve_task(const Job<2> &, const Receiver<2> &);
  template void
  solve_task(const Job<3> &, const Receiver<3> &);
} // namespace dealpw::internal
