// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/face_modes/cells.h"
#include "methods/face_modes/discretization.h"
#include "methods/face_modes/method.h"
#include "methods/face_modes/tuning.h"
#include "methods/marking.h"
#include "methods/system_shape.h"
#include "parallel/messages.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    /** Whether only the diagonal blocks will solve, so that a cell's response
     * need not be exact. */
    template <int dim>
    bool
    expects_blocks(const PreparedProblem<dim> &problem)
    {
      const SolverOptions::Method asked = problem.options.solver.method;
      return asked == SolverOptions::blocks ||
             (asked == SolverOptions::automatic && dim == 3 &&
              problem.sources.size() <= 4 && problem.has_open_faces &&
              wall_ids(problem.conditions).size() < 3);
    }


    template <int dim>
    Goal
    goal_for(const PreparedProblem<dim> &problem, const int surplus)
    {
      const Options &options = problem.options;
      return {options.accuracy * (problem.searches ? tuning::in(dim).aim : 1),
              options.tiles,
              options.degree,
              options.modes,
              surplus,
              expects_blocks(problem) ? options.accuracy / 1000 : 0,
              !expects_blocks(problem) && problem.machine.n_ranks == 1 &&
                options.solver.method == SolverOptions::automatic};
    }


    /**
     * For each entry of a cell's response: itself and its diagonal blocks, or
     * the expanded term and its share of the factors.
     */
    template <int dim>
    double
    bytes_per_entry(const PreparedProblem<dim> &problem)
    {
      return !expects_blocks(problem)                       ? 30 :
             goal_for(problem, 0).rounding_tolerance > 2e-7 ? 8 :
                                                              12;
    }


    template <int dim>
    class FaceModeSpace final : public SearchSpace<dim>
    {
    public:
      /** See Goal::surplus. */
      FaceModeSpace(CellMedium<dim> medium, const int surplus)
        : SearchSpace<dim>(std::move(medium))
        , surplus(surplus)
      {
      }

      SolveSize
      size() const override
      {
        if (!known_size)
          survey();
        return *known_size;
      }

      std::shared_ptr<Discretization<dim>>
      assemble(const Purpose<dim> &purpose) const override
      {
        if (!space)
          survey();
        return face_modes::assemble(this->medium,
                                    std::move(*std::exchange(space, nullptr)),
                                    purpose);
      }

      SpacePointer<dim>
      richer() const override
      {
        if (!known_size)
          survey();
        if (!next && (surplus < 0 ||
                      (surplus < 6 && degree < tuning::in(dim).most_degree)))
          next = std::make_shared<FaceModeSpace>(this->medium, surplus + 1);
        return next;
      }

      SpacePointer<dim>
      poorer() const override
      {
        return surplus < 0 ?
                 nullptr :
                 std::make_shared<FaceModeSpace>(this->medium, surplus - 1);
      }

      std::optional<Refinement<dim>>
      refinement(const dealii::Vector<float> &indicators) const override
      {
        return halve_worst_cells<dim>(this->medium.domain,
                                      indicators,
                                      tuning::in(dim).most_levels,
                                      [context = this->medium.context,
                                       own = surplus](const auto &domain) {
                                        return std::make_shared<FaceModeSpace>(
                                          balanced_medium(context, domain),
                                          own);
                                      });
      }

      SpacePointer<dim>
      with_medium(const CellMedium<dim> &other) const override
      {
        // The predicted space only just meets the accuracy, and would detune a
        // resonance.
        return std::make_shared<FaceModeSpace>(other, std::max(surplus, 1));
      }

      SearchRules
      rules() const override
      {
        return tuning::rules;
      }

    private:
      /** Sample the medium, to give each cell its tiles and modes. That is too
       * dear to repeat. */
      void
      survey() const
      {
        const PreparedProblem<dim> &problem = this->medium.problem();
        const typename Domain<dim>::Pointer domain = this->medium.domain;
        VaryingMedium<dim> varying{
          [context = this->medium.context,
           domain](const auto &cell, const dealii::Point<dim> &point) {
            return context.material(*domain, cell, point);
          },
          {},
          problem.fluid.variation != Fluid<dim>::arbitrary,
          this->medium.layer()};
        std::copy_n(problem.breaks().begin(), dim, varying.breaks.begin());
        space = std::make_unique<Space<dim>>(*domain->mapping,
                                             domain->triangulation,
                                             varying,
                                             problem.conditions,
                                             goal_for(problem, surplus));

        double n_modes = 0;
        double entries = 0;
        double n_nodes = 0;
        double largest_front = 0;
        for (const LocalCell<dim> &cell : space->cells)
          {
            double modes = 0;
            for (const Mortar &mortar : cell.mortars)
              modes += mortar.block.size / 2.;
            const Triple along = cell.tiling.n_nodes();
            const double nodes = product_of(along);
            n_modes += modes;
            entries += modes * modes;
            n_nodes += nodes;
            largest_front =
              std::max(largest_front,
                       8 * std::pow(modes +
                                      nodes / *std::max_element(along.begin(),
                                                                along.end()),
                                    2) +
                         200 * nodes);
            degree = std::max<double>(degree, cell.tiling.degree);
          }

        // The factors that many probes need are kept, up to a limit.
        const bool keeps_fronts =
          problem.probes.size() > 8 * space->cells.size();
        std::vector<double> sums{
          n_modes,
          bytes_per_entry(problem) * entries + 4 * largest_front +
            (keeps_fronts ? std::min(8e8, 500 * n_nodes) : 0)};
        reduce(domain->communicator, MPI_SUM, sums);
        degree = reduced(domain->communicator, MPI_MAX, degree);
        known_size = {static_cast<double>(
                        domain->triangulation.n_global_active_cells()),
                      "face modes",
                      sums[0],
                      sums[1],
                      sums[1]};
      }

      const int surplus;

      /** What survey() finds. assemble() takes the space away. */
      mutable std::unique_ptr<Space<dim>> space;
      mutable std::optional<SolveSize> known_size;
      mutable double degree = 0;
      mutable SpacePointer<dim> next;
    };


    template <int dim>
    class FaceModes final : public Method<dim>
    {
    public:
      std::string
      name() const override
      {
        return "face modes";
      }

      bool
      has_settings_in(const Options &options) const override
      {
        return options.tiles || options.degree || options.modes;
      }

      Offer
      offer(const Context<dim> &context) override
      {
        const PreparedProblem<dim> &problem = *context.problem;
        if (problem.bodies)
          return decline("they take no bodies");

        // The prediction is that for a typical cell.
        Survey cell;
        cell.dimension = dim;
        SystemShape shape;
        if (problem.box)
          {
            const std::array<double, dim> counts = cell_counts(context);
            shape = shape_of_box<dim>(context, counts);
            shape.distinct =
              problem.fluid.variation == Fluid<dim>::uniform ?
                std::min(1.,
                         std::pow(problem.has_layer ? 5 : 3, dim) /
                           shape.cells) :
                1;
            cell.wave_number =
              context.angular_frequency / problem.fluid_in_box->least_speed;
            for (unsigned int d = 0; d < dim; ++d)
              cell.axes[d].length = problem.box->side_length(d) / counts[d];
          }
        else
          {
            const CellMedium<dim> medium(context, problem.bare_domain());
            const double halving = std::exp2(needed_refinements(medium));
            shape = shape_of(medium);
            cell.wave_number = medium.greatest_wave_number();
            double phases = 0;
            for (const auto &own : medium.domain->physical_cells())
              phases +=
                std::pow(medium.at(own).wave_number.real() * own->diameter(),
                         dim);
            const double phase =
              std::pow(reduced(problem.machine.communicator, MPI_SUM, phases) /
                         shape.cells,
                       1. / dim);
            for (unsigned int d = 0; d < dim; ++d)
              cell.axes[d].length =
                phase / cell.wave_number / std::sqrt(dim) / halving;
            shape.cells *= std::pow(halving, dim);
            shape.cells += 2. * dim * problem.given_layer().cells *
                           std::pow(shape.cells, 1 - 1. / dim);
            cell.is_box = share_of_boxes(*medium.domain) > 0.5;
          }
        cell.total_phase =
          2 * pi * wavelengths_along(problem.bounds, cell.wave_number);
        require_feasible(problem.options,
                         problem.machine,
                         least_size_of(dim, shape.cells),
                         cell.total_phase / (2 * pi),
                         dim);
        Offer offer = offer_on(problem, shape, cell);
        offer.caveat = turned_wall(problem);
        return offer;
      }

      CellMedium<dim>
      first_cells(const Context<dim> &context) override
      {
        return make_cells(context);
      }

      SpacePointer<dim>
      first_space(const CellMedium<dim> &medium) override
      {
        return std::make_shared<FaceModeSpace<dim>>(
          medium, medium.problem().searches ? -1 : 0);
      }

    private:
      static Offer
      offer_on(const PreparedProblem<dim> &problem,
               SystemShape shape,
               const Survey &cell)
      {
        // A model of many samples needs more nodes than its waves do.
        const CellSize chosen = choose_size(cell, goal_for(problem, 0));
        double nodes = 1;
        double modes = 0;
        for (unsigned int d = 0; d < dim; ++d)
          {
            const double length = cell.axes[d].length;
            const double samples =
              static_cast<double>(problem.fluid.breaks[d].size()) * length /
              (problem.bounds.upper[d] - problem.bounds.lower[d]);
            nodes *= std::max<double>(chosen.tiling.n_nodes()[d],
                                      2 * std::min(samples,
                                                   cell.wave_number * length /
                                                     tuning::least_tile_phase));
            modes += dim == 2 ?
                       2 * chosen.modes[d] :
                       pi / 2 * chosen.modes[d] * chosen.modes[(d + 1) % dim];
          }
        // Faces at the boundary have none.
        modes *= 1 - std::pow(std::max(2., shape.cells), -1. / dim);
        shape.size = modes;
        shape.has_face_blocks = shape.is_real_if_lossless = true;
        shape.has_flux_solver = problem.machine.n_ranks == 1;
        shape.has_exact_terms = !expects_blocks(problem);
        shape.tolerance = problem.options.accuracy / 4;

        const double bytes =
          bytes_per_entry(problem) * shape.cells * modes * modes;
        const SolveSize size{
          shape.cells, "face modes", shape.cells * modes, bytes / 2, bytes};

        // The cells' own survey has the last word, unless this is far too
        // large.
        if (!exceeded_limit(problem.options, problem.machine, size.times(0.25))
               .empty())
          require_feasible(problem.options,
                           problem.machine,
                           size,
                           cell.total_phase / (2 * pi),
                           dim);

        double n_sources = 0;
        for (const Source<dim> &source : problem.sources)
          n_sources += 1 + static_cast<double>(source.point_sources.size());
        const double distinct = shape.cells * shape.distinct;
        const SolverCost solver = cost_of(choose_solver(problem.options.solver,
                                                        shape,
                                                        problem.machine.memory),
                                          shape);
        return offer_for(size,
                         dim,
                         tuning::rates,
                         {{solver.setup,
                           solver.steps * solver.step,
                           shape.cells,
                           distinct * nodes,
                           distinct * std::pow(nodes, 3 - 3. / dim),
                           shape.turning,
                           n_sources * nodes}});
      }
    };
  } // namespace


  template <int dim>
  std::shared_ptr<Method<dim>>
  make_method()
  {
    return std::make_shared<FaceModes<dim>>();
  }


  template std::shared_ptr<Method<2>>
  make_method<2>();
  template std::shared_ptr<Method<3>>
  make_method<3>();
} // namespace dealpw::internal::face_modes
