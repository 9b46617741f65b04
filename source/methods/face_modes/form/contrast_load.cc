// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/face_modes/form/load.h"
#include "methods/face_modes/form/source_sum.h"
#include "methods/face_modes/local/radial_table.h"
#include "problem/materials.h"

namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    /** The SourceSum of one source outside the layer, but faster. */
    template <int dim>
    typename SourceSum<dim>::Sample
    tabulated(const SplitSource<dim> &source,
              RadialTable &table,
              const Point<dim> &point,
              const bool with_gradient)
    {
      typename SourceSum<dim>::Sample sum{};
      for (const PointSource<dim> &pole : source.poles)
        {
          const Tensor<1, dim> offset = point - pole.position;
          const double r = offset.norm();
          sum.value += pole.amplitude * table.value(r);
          if (with_gradient)
            sum.gradient += pole.amplitude * table.slope(r) * offset;
        }
      sum.flux = source.inverse_density * sum.gradient;
      sum.divergence = -source.material.wave_number *
                       source.material.wave_number * source.inverse_density *
                       sum.value;
      return sum;
    }

    template <int dim>
    bool
    is_uniform_on(const Space<dim> &space,
                  const LocalCell<dim> &cell,
                  const Triple &tile)
    {
      bool is_uniform =
        space.medium.is_constant_between_breaks && cell.shape.is_box;
      for (unsigned int a = 0; a < dim; ++a)
        {
          const auto &firsts = cell.tiling.axes[a].first_pieces;
          is_uniform &= firsts[tile[a] + 1] == firsts[tile[a]] + 1;
        }
      return is_uniform;
    }

    /** Add ∫ mass · w v to the load. */
    template <int dim>
    void
    add_uniform_mass(const LocalCell<dim> &cell,
                     const SplitSource<dim> &source,
                     RadialTable &table,
                     const Patch<dim> &patch,
                     const Complex mass,
                     CellLoad &result)
    {
      if (mass == 0.)
        return;
      std::vector<Complex> values(patch.weights.size(),
                                  mass * patch.grid.metric(0).volume *
                                    cell.volume_stretch());
      for (std::size_t q = 0; q < values.size(); ++q)
        values[q] *=
          tabulated(source, table, patch.grid.points[q], false).value;
      patch.add_to_nodes(cell.tiling, std::move(values), result.nodes);
    }
  } // namespace


  template <int dim>
  void
  add_contrast(const Space<dim> &space,
               const LocalCell<dim> &cell,
               const Load<dim> &load,
               PatchSettings<dim> settings,
               CellLoad &result)
  {
    const Material &own = load.sources[result.sources[0]].material;
    bool share_density = true;
    bool share_wave_number = true;
    for (const std::size_t s : result.sources)
      {
        share_density &= density_change(load.sources[s].material, own) == 0;
        share_wave_number &=
          load.sources[s].material.wave_number == own.wave_number;
      }
    const auto has_stiffness = [&](const Material &here) {
      return !share_density || density_change(here, own) != 0;
    };
    const auto has_contrast = [&](const Material &here) {
      return has_stiffness(here) || !share_wave_number ||
             here.wave_number != own.wave_number;
    };

    const SplitSource<dim> &first = load.sources[result.sources[0]];
    const bool is_tabulated = result.sources.size() == 1 && !cell.is_in_layer;
    RadialTable table(dim, own.wave_number, cell.shape.lengths.norm());
    settings.extra_points = 1;
    settings.least_size =
      cell.tile_reach *
      std::pow(space.goal.accuracy, space.is_plain_box ? 0.35 : 1);
    settings.needs_shrinking = [&](const Patch<dim> &patch) {
      return std::any_of(patch.grid.points.begin(),
                         patch.grid.points.end(),
                         [&](const Point<dim> &point) {
                           return has_contrast(
                             space.material(cell.iterator, point));
                         });
    };
    for_each_patch<dim>(cell, settings, [&](const Patch<dim> &patch) {
      const std::size_t n = patch.weights.size();
      if (is_tabulated && is_uniform_on(space, cell, patch.tile))
        if (const Material here =
              space.material(cell.iterator, patch.grid.points[0]);
            !has_stiffness(here))
          return add_uniform_mass(cell,
                                  first,
                                  table,
                                  patch,
                                  (here.wave_number * here.wave_number -
                                   own.wave_number * own.wave_number) *
                                    first.inverse_density,
                                  result);

      std::optional<SourceSum<dim>> singular;
      std::vector<Complex> values;
      std::array<std::vector<Complex>, dim> fluxes;
      for (std::size_t q = 0; q < n; ++q)
        {
          const Material here =
            space.material(cell.iterator, patch.grid.points[q]);
          if (!has_contrast(here))
            continue;
          if (!singular && !is_tabulated)
            singular.emplace(space, cell, load.sources, patch.terms);
          const auto w = is_tabulated ? tabulated(first,
                                                  table,
                                                  patch.grid.points[q],
                                                  has_stiffness(here)) :
                                        (*singular)(patch.grid.points[q]);
          const Metric<dim> &metric = patch.grid.metric(q);
          const Complex inverse = inverse_density(here);
          values.resize(n);
          values[q] = (here.wave_number * here.wave_number * inverse * w.value +
                       w.divergence) *
                      metric.volume * cell.volume_stretch();
          for (unsigned int a = 0; a < dim && has_stiffness(here); ++a)
            {
              fluxes[a].resize(n);
              fluxes[a][q] = cell.stretched(metric.areas[a]) *
                             (w.flux - inverse * w.gradient);
            }
        }

      patch.add_to_nodes(cell.tiling, std::move(values), result.nodes);
      for (unsigned int a = 0; a < dim; ++a)

        patch.add_to_nodes(cell.tiling, std::move(fluxes[a]), result.nodes, a);
    });
  }


  template void
  add_contrast(const Space<2> &,
               const LocalCell<2> &,
               const Load<2> &,
               PatchSettings<2>,
               CellLoad &);
  template void
  add_contrast(const Space<3> &,
               const LocalCell<3> &,
               const Load<3> &,
               PatchSettings<3>,
               CellLoad &);
} // namespace dealpw::internal::face_modes
