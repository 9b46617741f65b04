// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "methods/face_modes/cells.h"
#include "methods/face_modes/tuning.h"
#include "methods/layer_choice.h"
#include "methods/limits.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    template <int dim>
    double
    preferred_phase(const PreparedProblem<dim> &problem)
    {
      return problem.sources.size() > 8 ?
               tuning::in(dim).cell_phase_for_many_sources :
               tuning::in(dim).cell_phase;
    }


    /**
     * Whether a box gets the cells that solve fastest. Given cells are joined
     * into those if they only say where the medium changes, and no other option
     * counts them.
     */
    template <int dim>
    bool
    has_own_cells(const Context<dim> &context)
    {
      const PreparedProblem<dim> &problem = *context.problem;
      const Options &options = problem.options;
      if (options.cells.empty())
        return true;
      const Counts cells = problem.given_cells();
      for (unsigned int d = 0; d < dim && context.is_method_given; ++d)
        if (problem.breaks()[d].size() + 1 != cells[d])
          return false;
      return problem.fluid.variation != Fluid<dim>::uniform &&
             (context.is_method_given || !options.layer_cells) &&
             options.solver.subdomains.empty() &&
             options.adaptive_refinements == 0 &&
             problem.fluid_in_box->is_constant_on(cells);
    }


    /** The lines between cells along an axis. They lie on breaks if there are
     * enough of those. */
    std::vector<double>
    lines_between(const double lower,
                  const double upper,
                  const std::vector<double> &breaks,
                  const unsigned int n_cells)
    {
      std::vector<double> lines{lower};
      const double width = (upper - lower) / n_cells;
      for (unsigned int i = 1; i < n_cells; ++i)
        {
          const double wanted = lower + i * width;
          const auto above = std::lower_bound(breaks.begin(),
                                              breaks.end(),
                                              wanted - 1e-9 * width);
          double line = above == breaks.end() ? upper : *above;
          if (above != breaks.begin() &&
              wanted - above[-1] < line - wanted - 1e-9 * width)
            line = above[-1];
          lines.push_back(std::abs(line - wanted) < 0.3 * width ? line :
                                                                  wanted);
        }
      lines.push_back(upper);
      return lines;
    }


    template <int dim>
    CellMedium<dim>
    on_own_cells(const Context<dim> &context)
    {
      const PreparedProblem<dim> &problem = *context.problem;
      const Box &box = problem.bounds;
      const std::array<double, dim> counts = cell_counts(context);
      BoxCells cells;
      for (unsigned int d = 0; d < dim; ++d)
        cells.lines[d] = lines_between(box.lower[d],
                                       box.upper[d],
                                       problem.breaks()[d],
                                       static_cast<unsigned int>(counts[d]));
      if (!problem.options.cells.empty())
        context.observer->progress("note",
                                   "the medium is constant on the given cells, "
                                   "and face modes join them into larger ones");

      LayerShape layer = problem.given_layer();
      if (problem.chooses_layer())
        {
          const CellMedium<dim> medium(context, problem.domain(cells, layer));
          if (const std::optional<LayerShape> graded = graded_layer(medium))
            return balanced_medium(context, problem.domain(cells, *graded));
          const double k = wave_number_in_layer(medium);
          layer.strength =
            problem.options.layer_strength.value_or(tuning::layer_strength);
          layer.depth = 0.1 / (k * layer.strength);
          while (layer_echo(dim, box, k, layer.depth, layer.strength) >
                 context.allowed_echo())
            layer.depth *= 1.05;
          layer.depth *= context.layer_growth;
          layer.cells = checked_layer_cells(medium,
                                            layer.depth * layer.strength / 2 /
                                              medium.domain->layer_depth);
        }
      return balanced_medium(context, problem.domain(cells, layer));
    }


    template <int dim>
    CellMedium<dim>
    on_given_cells(const Context<dim> &context)
    {
      const PreparedProblem<dim> &problem = *context.problem;
      unsigned int refinements = 0;
      LayerShape layer = problem.given_layer();
      const auto domain = [&] {
        return problem.box ?
                 problem.domain(BoxCells{problem.given_cells()}.refined(
                                  refinements),
                                layer) :
                 problem.domain(refinements, layer);
      };
      refinements = needed_refinements<dim>({context, domain()});
      layer.cells <<= problem.options.layer_cells ? refinements : 0;
      if (problem.chooses_layer())
        layer = choose_layer<dim>({context, domain()});
      return balanced_medium(context, domain());
    }
  } // namespace


  template <int dim>
  std::array<double, std::size_t{dim}>
  cell_counts(const Context<dim> &context)
  {
    const PreparedProblem<dim> &problem = *context.problem;
    const Options &options = problem.options;
    std::array<double, dim> counts{};
    if (!has_own_cells(context))
      {
        std::copy_n(problem.given_cells().begin(), dim, counts.begin());
        return counts;
      }

    const double wave_number =
      context.angular_frequency / problem.fluid_in_box->least_speed;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double phase = wave_number * problem.box->side_length(d);
        const auto n_samples =
          static_cast<double>(problem.breaks()[d].size() + 1);
        const double n_tiles =
          std::min(n_samples, phase / tuning::least_tile_phase);
        counts[d] =
          std::max(2.,
                   options.tiles && n_samples > 1 ?
                     std::ceil(n_samples / *options.tiles) :
                     std::round(
                       std::max(phase,
                                n_tiles / tuning::in(dim).tiles_per_phase) /
                       preferred_phase(problem)));
        counts[d] *= std::exp2(options.cells.empty() ? options.refinements : 0);
      }
    return counts;
  }


  template <int dim>
  unsigned int
  needed_refinements(const CellMedium<dim> &medium)
  {
    // A cell without a neighbor would have no unknowns.
    const bool has_lone_cell = medium.domain->greatest([](const auto &cell) {
      const auto faces = cell->face_iterators();
      return std::all_of(faces.begin(),
                         faces.end(),
                         [](const auto &face) { return face->at_boundary(); }) ?
               1 :
               0;
    }) > 0;

    // The greatest phase is that over half a diagonal.
    const double excess =
      medium.greatest_phase() /
      (0.7 * std::sqrt(dim) * preferred_phase(medium.problem()));
    return has_lone_cell || (medium.problem().may_refine && excess > 1) ?
             static_cast<unsigned int>(
               std::clamp(std::ceil(std::log2(excess)), 1., 20.)) :
             0;
  }


  template <int dim>
  CellMedium<dim>
  make_cells(const Context<dim> &context)
  {
    CellMedium<dim> medium = context.problem->box && has_own_cells(context) ?
                               on_own_cells(context) :
                               on_given_cells(context);
    if (context.problem->chooses_layer())
      context.observer->progress("layer",
                                 join(rounded(medium.domain->layer_depth),
                                      " deep, strength ",
                                      rounded(medium.domain->layer->strength)));
    return medium;
  }


  template <int dim>
  CellMedium<dim>
  balanced_medium(const Context<dim> &context,
                  typename Domain<dim>::Pointer domain)
  {
    CellMedium<dim> medium(context,
                           std::move(domain),
                           CellMedium<dim>::pointwise);
    if (context.problem->machine.n_ranks == 1)
      return medium;

    // A cell's work grows with its nodes, and so with its phase. The layer's
    // tiles are shorter, and complex.
    return medium.on(medium.domain->balanced([&](const auto &cell) {
      const double phases =
        std::pow(std::abs(medium.at(cell).wave_number), dim) * cell->measure();
      return (medium.domain->in_layer(cell) ? 4 : 1) *
             (phases + std::pow(4, dim));
    }));
  }

  template std::array<double, 2>
  cell_counts(const Context<2> &);
  template std::array<double, 3>
  cell_counts(const Context<3> &);
  template unsigned int
  needed_refinements(const CellMedium<2> &);
  template CellMedium<2>
  make_cells(const Context<2> &);
  template CellMedium<2>
  balanced_medium(const Context<2> &, Domain<2>::Pointer);
  template unsigned int
  needed_refinements(const CellMedium<3> &);
  template CellMedium<3>
  make_cells(const Context<3> &);
  template CellMedium<3>
  balanced_medium(const Context<3> &, Domain<3>::Pointer);
} // namespace dealpw::internal::face_modes
