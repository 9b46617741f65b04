// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/text.h"
#include "geometry/surfaces/body_geometry.h"
#include "methods/layer_choice.h"
#include "methods/marking.h"
#include "methods/plane_waves/body_cells.h"
#include "methods/plane_waves/box_cells.h"
#include "methods/plane_waves/cost.h"
#include "methods/plane_waves/direction_counts.h"
#include "methods/plane_waves/discretization.h"
#include "methods/plane_waves/method.h"
#include "methods/plane_waves/tuning.h"
#include "methods/scan.h"
#include "parallel/messages.h"

namespace dealpw::internal::plane_waves
{
  namespace
  {
    /**
     * The waves of degree m have the size (κr/2)ᵐ/m! on a cell of radius r,
     * which must not underflow on the smallest cell.
     */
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
    class PlaneWaveSpace final : public SearchSpace<dim>
    {
    public:
      /** `is_start` tells that its fields serve only as the guess and the check
       * of richer ones. */
      PlaneWaveSpace(CellMedium<dim> medium,
                     const unsigned int directions,
                     const unsigned int most_directions,
                     const bool is_start = false)
        : SearchSpace<dim>(std::move(medium))
        , options(this->medium.problem().options)
        , directions(directions)
        , most_directions(most_directions)
        , is_start(is_start)
      {
      }

      SolveSize
      size() const override
      {
        return size_of(this->medium, directions);
      }

      std::shared_ptr<Discretization<dim>>
      assemble(const Purpose<dim> &purpose) const override
      {
        const double solver_error =
          !this->medium.problem().searches ?
            std::min(1e-7, options.accuracy / 10) :
            options.accuracy * purpose.strictness *
              (is_start && !purpose.is_kept ? 1 : tuning::share_of_solver);
        return plane_waves::assemble(this->medium,
                                     directions,
                                     solver_error,
                                     purpose);
      }

      SpacePointer<dim>
      richer() const override
      {
        const unsigned int more = richer_directions(dim, directions);
        return more > most_directions ?
                 nullptr :
                 std::make_shared<PlaneWaveSpace>(this->medium,
                                                  more,
                                                  most_directions);
      }

      SpacePointer<dim>
      poorer() const override
      {
        return std::make_shared<PlaneWaveSpace>(
          this->medium, poorer_directions(dim, directions), most_directions);
      }

      std::optional<Refinement<dim>>
      refinement(const dealii::Vector<float> &indicators) const override
      {
        const bool takes_all =
          reduced(options.communicator, MPI_MAX, indicators.linfty_norm()) == 0;
        return halve_worst_cells<dim>(
          this->medium.domain,
          indicators,
          tuning::in(dim).most_levels,
          [self = *this, takes_all](const auto &domain) {
            const CellMedium<dim> finer = self.medium.on(domain);
            const unsigned int most =
              std::min(self.most_directions, most_directions_on(finer));
            const unsigned int enough =
              takes_all ?
                first_directions(dim, self.options, finer.greatest_phase()) :
                most;
            return std::make_shared<PlaneWaveSpace>(
              finer,
              self.options.directions.value_or(
                std::min({self.directions, most, enough})),
              most);
          });
      }

      SpacePointer<dim>
      with_medium(const CellMedium<dim> &other) const override
      {
        return std::make_shared<PlaneWaveSpace>(other,
                                                directions,
                                                most_directions);
      }

      SearchRules
      rules() const override
      {
        const double ratio = tuning::in(dim).ratio_always;
        SearchRules rules = tuning::rules;
        rules.ratio_always = rules.ratio_if_spread = ratio;
        if (has_symmetric_directions(dim, options, directions))
          rules.margin_if_fast = tuning::margin_of_symmetric_sets;
        rules.keeps_poorer = options.directions.has_value();
        return rules;
      }

    private:
      const Options &options;
      const unsigned int directions;
      const unsigned int most_directions;
      const bool is_start;
    };


    template <int dim>
    class PlaneWaves final : public Method<dim>
    {
    public:
      std::string
      name() const override
      {
        return "plane waves";
      }

      bool
      has_settings_in(const Options &options) const override
      {
        return options.directions || options.solver.geometric_interface;
      }

      Offer
      offer(const Context<dim> &context) override
      {
        const PreparedProblem<dim> &problem = *context.problem;
        for (const Source<dim> &source : problem.sources)
          if (source.volume_source)
            return decline("they take no volume source");

        bool follows_medium = true;
        Offer offer = problem.box ? offer_on_box(context, follows_medium) :
                                    offer_on_mesh(context, follows_medium);
        offer.caveat = turned_wall(problem);
        return follows_medium || takes_staircase(context) ?
                 offer :
                 decline("the medium varies inside their cells");
      }

      CellMedium<dim>
      first_cells(const Context<dim> &context) override
      {
        const PreparedProblem<dim> &problem = *context.problem;
        bool follows_medium = true;
        const BoxCells cells = problem.box ?
                                 box_cells(context, follows_medium)
                                   .refined(problem.options.refinements) :
                                 BoxCells();
        unsigned int refinements = 0;
        LayerShape layer = problem.given_layer();
        const auto build = [&] {
          return CellMedium<dim>(context,
                                 problem.box ?
                                   problem.domain(cells, layer) :
                                   problem.domain(refinements, layer));
        };
        CellMedium<dim> medium = build();

        refinements = problem.box ? 0 : needed_refinements(medium);
        if (refinements > 0)
          {
            const double growth = std::exp2(dim * refinements);
            require_room(context,
                         size_of(medium,
                                 first_directions(dim,
                                                  problem.options,
                                                  medium.greatest_phase() /
                                                    std::exp2(refinements)),
                                 growth),
                         medium.greatest_wave_number());
            layer.cells <<= problem.options.layer_cells ? refinements : 0;
            medium = build();
          }
        if (problem.chooses_layer())
          {
            layer = choose_layer(medium);
            context.observer->progress("layer",
                                       join(layer.cells,
                                            " cells deep, strength ",
                                            rounded(layer.strength)));
            medium = build();
          }
        if (problem.bodies)
          medium = refine_at_bodies(std::move(medium));

        // The layer's matrices are complex, and the others mostly real.
        if (problem.machine.n_ranks > 1 && problem.has_layer)
          medium = medium.on(medium.domain->balanced([&](const auto &cell) {
            return medium.domain->in_layer(cell) ? 2 : 1;
          }));
        return medium;
      }

      SpacePointer<dim>
      first_space(const CellMedium<dim> &medium) override
      {
        // Far more directions cost more than smaller cells.
        const unsigned int first = first_directions(dim,
                                                    medium.problem().options,
                                                    medium.greatest_phase(),
                                                    shape_of(medium).path);
        const unsigned int third_richer = richer_directions(
          dim, richer_directions(dim, richer_directions(dim, first)));
        return std::make_shared<PlaneWaveSpace<dim>>(
          medium,
          first,
          std::clamp(third_richer,
                     tuning::in(dim).usual_most_directions,
                     tuning::in(dim).most_directions),
          true);
      }

    private:
      /** Whether each cell may take the medium at its center, as the user or a
       * body leaves no choice. */
      static bool
      takes_staircase(const Context<dim> &context)
      {
        return context.is_method_given || context.problem->bodies;
      }

      static void
      require_room(const Context<dim> &context,
                   const SolveSize &size,
                   const double wave_number)
      {
        const PreparedProblem<dim> &problem = *context.problem;
        require_feasible(problem.options,
                         problem.machine,
                         size,
                         wavelengths_along(problem.bounds, wave_number),
                         dim);
      }

      /** How often the cells of a mesh are halved before a search starts. */
      static unsigned int
      needed_refinements(const CellMedium<dim> &medium)
      {
        const double phase = medium.greatest_phase();
        if (medium.problem().options.directions ||
            phase <= tuning::in(dim).least_halved_phase)
          return 0;
        const double wanted =
          std::max(tuning::in(dim).least_halved_phase,
                   0.6 * std::sqrt(dim) *
                     preferred_phase(medium.context,
                                     medium.greatest_wave_number()));
        return static_cast<unsigned int>(
          std::clamp(std::ceil(std::log2(phase / wanted)), 0., 30.));
      }

      /** About the share of so many equal cells that the walls of bodies cut.
       */
      static double
      cut_share(const PreparedProblem<dim> &problem,
                const double n_cells,
                const double width)
      {
        double area = 0;
        if (problem.bodies)
          for (const auto &wall : problem.bodies->geometry().areas)
            area += wall.second;
        return std::min(1., 1.5 * area / std::pow(width, dim - 1) / n_cells);
      }

      static Offer
      offer_on_box(const Context<dim> &context, bool &follows_medium)
      {
        const PreparedProblem<dim> &problem = *context.problem;
        BoxCells cells;
        fail_together(problem.machine.communicator,
                      [&] { cells = box_cells(context, follows_medium); });

        const double wave_number =
          context.angular_frequency / problem.fluid_in_box->least_speed;
        std::array<double, dim> counts{};
        double n_cells = 1;
        double diagonal = 0;
        for (unsigned int d = 0; d < dim; ++d)
          {
            counts[d] =
              cells.counts[d] * std::exp2(problem.options.refinements);
            diagonal =
              std::hypot(diagonal, problem.box->side_length(d) / counts[d]);
            double with_layer = counts[d];
            for (const unsigned int side : {2 * d, 2 * d + 1})
              with_layer += law_of_boundary(problem.conditions, side).is_open ?
                              problem.given_layer().cells :
                              0;
            n_cells *= with_layer;
          }
        SystemShape shape = shape_of_box<dim>(context, counts);
        shape.cells = n_cells;
        double phase = wave_number * diagonal / 2;

        // Cells that are graded, in a layer or towards narrow parts, have no
        // equals.
        double n_graded = 0;
        for (const dealii::BoundingBox<dim> &part : narrow_parts_of(problem))
          if (part.volume() < std::pow(wave_number, -dim))
            n_graded += std::pow(3, dim) *
                        std::max(0., std::log2(diagonal / 4 / width_of(part)));
        if (problem.chooses_layer() && phase < 0.05)
          {
            n_graded += std::pow(counts[0] + std::log2(1 / phase), dim);
            phase = 2;
          }
        shape.cells += n_graded;
        if (follows_medium || takes_staircase(context))
          require_room(context,
                       size_of(problem,
                               shape,
                               first_directions(dim, problem.options, phase)),
                       wave_number);
        return offer_on(
          context,
          shape,
          phase,
          std::min(1.,
                   cut_share(problem, n_cells, diagonal / std::sqrt(dim)) +
                     n_graded / shape.cells));
      }

      static Offer
      offer_on_mesh(const Context<dim> &context, bool &follows_medium)
      {
        // Too many cells are refused before they are made.
        const PreparedProblem<dim> &problem = *context.problem;
        SystemShape least{dim};
        least.cells = problem.serial_mesh.n_active_cells() *
                      std::exp2(dim * problem.options.refinements);
        least.distinct = 1;
        require_feasible(problem.options,
                         problem.machine,
                         size_of(problem,
                                 least,
                                 first_directions(dim, problem.options, 0)));

        const CellMedium<dim> medium(context, problem.bare_domain());
        follows_medium =
          takes_staircase(context) || medium.variation_within_cells() <= 1e-12;
        const double halving = std::exp2(needed_refinements(medium));
        const double phase = medium.greatest_phase() / halving;
        SystemShape shape = shape_of(medium);
        shape.cells *= std::pow(halving, dim);
        shape.cells += 2. * dim * problem.given_layer().cells *
                       std::pow(shape.cells, 1 - 1. / dim);
        shape.path *= halving;

        // Cells that are boxes are mostly equal.
        shape.distinct = 1 - share_of_boxes(*medium.domain);
        return offer_on(context,
                        shape,
                        phase,
                        cut_share(problem,
                                  shape.cells,
                                  2 * phase / medium.greatest_wave_number() /
                                    std::sqrt(dim)));
      }
    };
  } // namespace


  template <int dim>
  std::shared_ptr<Method<dim>>
  make_method()
  {
    return std::make_shared<PlaneWaves<dim>>();
  }


  template std::shared_ptr<Method<2>>
  make_method<2>();
  template std::shared_ptr<Method<3>>
  make_method<3>();
} // namespace dealpw::internal::plane_waves
