// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "geometry/surfaces/body_geometry.h"
#include "methods/plane_waves/cost.h"
#include "methods/plane_waves/direction_counts.h"
#include "methods/plane_waves/element/wave_family.h"
#include "methods/plane_waves/tuning.h"
#include "parallel/messages.h"
#include "problem/crowds.h"

namespace dealpw::internal::plane_waves
{
  namespace
  {
    template <int dim>
    SystemShape
    with_directions(const PreparedProblem<dim> &problem,
                    SystemShape shape,
                    const unsigned int directions,
                    const double cut_share)
    {
      // A cut cell also takes the shared matrices from its neighbors.
      shape.distinct = std::min(1., shape.distinct + 1.5 * cut_share);
      shape.size = directions;
      shape.is_real_if_lossless =
        dim == 2 ? directions % 2 == 0 : is_symmetric_count(3, directions);
      shape.fill =
        shape.distinct == 0 && directions >= 48 && shape.is_real_if_lossless ?
          std::exp2(1 - dim) :
          1;
      shape.tolerance = problem.searches ? problem.options.accuracy / 5 : 1e-7;
      return shape;
    }


    SolverCost
    solver_cost(const Options &options,
                const SystemShape &shape,
                const double memory)
    {
      return cost_of(choose_solver(options.solver, shape, memory), shape);
    }


    /** The faces whose matrices are computed, and not shared. */
    double
    distinct_faces(const SystemShape &shape, const bool has_layer)
    {
      return shape.cells * shape.distinct +
             (has_layer ? 3 : 1) * std::pow(3, shape.dimension);
    }


    /** The seconds of a search on equal cells of this κh. */
    template <int dim>
    double
    seconds_on_cells(const Context<dim> &context,
                     const double wave_number,
                     const double phase)
    {
      const PreparedProblem<dim> &problem = *context.problem;
      std::array<double, dim> counts{};
      double radius = 0;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const double side =
            wave_number * (problem.bounds.upper[d] - problem.bounds.lower[d]);
          counts[d] = std::max(2., std::ceil(side / phase - 1e-9));
          radius = std::hypot(radius, side / counts[d] / 2);
        }
      const SystemShape cells = shape_of_box<dim>(context, counts);
      const unsigned int p = richer_directions(
        dim, first_directions(dim, problem.options, radius, cells.path));
      if (p >= tuning::in(dim).most_directions)
        return std::numeric_limits<double>::infinity();

      const SystemShape shape = with_directions(problem, cells, p, 0);
      const double loaded_faces =
        shape.n_excitations *
        (2 * dim * std::pow(shape.cells, 1 - 1. / dim) + 300);
      return solver_cost(problem.options,
                         shape,
                         std::numeric_limits<double>::max())
               .seconds() +
             p * p *
               (distinct_faces(shape, problem.has_layer) *
                  (p * tuning::seconds_per_operation +
                   tuning::seconds_per_entry) +
                loaded_faces * tuning::seconds_per_load_entry);
    }


    /**
     * The members of large arrays in a box that need a fit each, as they lie
     * within a fifth of a wavelength of a jump, or of a side that is no perfect
     * mirror.
     */
    template <int dim>
    double
    count_source_fits(const Context<dim> &context)
    {
      const PreparedProblem<dim> &problem = *context.problem;
      if (!problem.box)
        return 0;
      GridLines planes = problem.breaks();
      double longest = 0;
      for (unsigned int side = 0; side < 2 * dim; ++side)
        {
          longest = std::max(longest, problem.box->side_length(side / 2));
          if (const WallLaw law = law_of_boundary(problem.conditions, side);
              !law.is_mirror() && !(law.is_open && problem.has_layer))
            planes[side / 2].push_back((side % 2 == 0 ?
                                          problem.bounds.lower :
                                          problem.bounds.upper)[side / 2]);
        }
      const double gap = std::min(1.2 * problem.fluid_in_box->least_speed /
                                    context.angular_frequency,
                                  longest / 8);
      const auto is_close = [&](const PointSource<dim> &source) {
        for (unsigned int a = 0; a < dim; ++a)
          for (const double plane : planes[a])
            if (std::abs(source.position[a] - plane) < gap)
              return true;
        return false;
      };
      std::ptrdiff_t count = 0;
      for (const Source<dim> &source : problem.sources)
        if (is_crowd(dim, source.point_sources.size()))
          count += std::count_if(source.point_sources.begin(),
                                 source.point_sources.end(),
                                 is_close);
      return static_cast<double>(count);
    }
  } // namespace


  template <int dim>
  SolveSize
  size_of(const PreparedProblem<dim> &problem,
          const SystemShape &cells,
          const unsigned int directions,
          const double cut_share)
  {
    // A search can stop short, but a given space is refused only if it surely
    // cannot fit.
    const SystemShape shape =
      with_directions(problem, cells, directions, cut_share);
    return {shape.cells,
            join(directions, " directions"),
            std::round(shape.cells) * directions,
            (problem.searches ? 1.1 : 0.5) *
              solver_cost(problem.options, shape, 0).bytes,
            solver_cost(problem.options, shape, problem.machine.memory).bytes};
  }


  template <int dim>
  SolveSize
  size_of(const CellMedium<dim> &medium,
          const unsigned int directions,
          const double growth)
  {
    SystemShape cells = shape_of(medium);
    double n_cut = 0;
    if (const auto &bodies = medium.problem().bodies)
      for (const auto &cell : medium.domain->physical_cells())
        n_cut += bodies->geometry().has_facets_in(cell->bounding_box()) ? 1 : 0;
    const double cut_share =
      reduced(medium.domain->communicator, MPI_SUM, n_cut) / cells.cells;
    cells.cells *= growth;
    return size_of(medium.problem(), cells, directions, cut_share);
  }


  template <int dim>
  Offer
  offer_on(const Context<dim> &context,
           const SystemShape &cells,
           const double phase,
           const double cut_share)
  {
    const PreparedProblem<dim> &problem = *context.problem;
    const unsigned int first =
      first_directions(dim, problem.options, phase, cells.path);
    const unsigned int directions =
      problem.searches ? richer_directions(dim, first) : first;
    const SystemShape shape =
      with_directions(problem, cells, directions, cut_share);
    const double p = directions;
    const SolverCost solver =
      solver_cost(problem.options, shape, problem.machine.memory);
    // On a given mesh, the near field of a point source takes further rounds.
    const double entries = shape.cells * shape.distinct * p * p;
    const bool has_near_field =
      problem.searches && !problem.box &&
      std::any_of(problem.sources.begin(),
                  problem.sources.end(),
                  [](const auto &source) {
                    return !source.point_sources.empty();
                  });
    return offer_for(size_of(problem, cells, directions, cut_share),
                     dim,
                     tuning::rates,
                     {{solver.setup,
                       solver.steps * solver.step,
                       distinct_faces(shape, problem.has_layer) * p * p * p,
                       entries,
                       has_near_field ? entries : 0,
                       shape.cells * p * shape.n_excitations,
                       shape.turning,
                       count_source_fits(context)}});
  }


  template <int dim>
  double
  preferred_phase(const Context<dim> &context, const double wave_number)
  {
    if (context.problem->options.directions)
      return resolved_phase(dim, context.problem->options);
    double best_phase = tuning::in(dim).least_phase;
    double best_seconds =
      seconds_on_cells(context, wave_number, best_phase) - tuning::least_saving;
    for (double phase = best_phase;
         (phase *= 1.02) < tuning::in(dim).greatest_phase;)
      if (const double seconds = seconds_on_cells(context, wave_number, phase);
          seconds < 0.95 * best_seconds)
        std::tie(best_phase, best_seconds) = std::pair(phase, seconds);
    return best_phase;
  }


  template SolveSize
  size_of(const PreparedProblem<2> &,
          const SystemShape &,
          unsigned int,
          double);
  template SolveSize
  size_of(const CellMedium<2> &, unsigned int, double);
  template Offer
  offer_on(const Context<2> &, const SystemShape &, double, double);
  template double
  preferred_phase(const Context<2> &, double);
  template SolveSize
  size_of(const PreparedProblem<3> &,
          const SystemShape &,
          unsigned int,
          double);
  template SolveSize
  size_of(const CellMedium<3> &, unsigned int, double);
  template Offer
  offer_on(const Context<3> &, const SystemShape &, double, double);
  template double
  preferred_phase(const Context<3> &, double);
} // namespace dealpw::internal::plane_waves
