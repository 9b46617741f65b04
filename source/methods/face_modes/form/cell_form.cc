// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cstring>

#include "base/random_bits.h"
#include "methods/face_modes/form/cell_form.h"
#include "problem/materials.h"

namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    void
    add_volume_terms(const Space<dim> &space,
                     const LocalCell<dim> &cell,
                     const Grid &samples,
                     std::vector<FormTerm> &terms)
    {
      const MappedGrid<dim> grid = cell.shape.map(samples);
      const Complex stretch = cell.volume_stretch();
      FormTerm mass;
      std::vector<Complex> inverse_densities(grid.points.size());
      mass.coefficient.resize(grid.points.size());
      for (std::size_t q = 0; q < grid.points.size(); ++q)
        {
          const Material material =
            space.material(cell.iterator, grid.points[q]);
          const Complex k = material.wave_number;
          if (!(grid.metric(q).volume > 0))
            throw Error("The mapping turns a cell inside out. Refine the mesh "
                        "where it is curved.");
          inverse_densities[q] = inverse_density(material) / cell.unit;
          mass.coefficient[q] =
            -k * k * stretch * (grid.metric(q).volume * inverse_densities[q]);
        }
      terms.push_back(std::move(mass));

      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int b = 0; b < dim; ++b)
          if (a == b || !cell.shape.is_box)
            {
              FormTerm &term = terms.emplace_back();
              term.factors[a] = first_slope;
              term.factors[b] = a == b ? both_slopes : second_slope;
              term.coefficient.resize(grid.points.size());
              Complex geometry = 0;
              for (std::size_t q = 0; q < grid.points.size(); ++q)
                {
                  if (q < grid.metrics.size())
                    {
                      const Metric<dim> &metric = grid.metrics[q];
                      geometry = cell.stretched(metric.areas[a]) *
                                 cell.stretched(metric.areas[b]) /
                                 (stretch * metric.volume);
                    }
                  term.coefficient[q] = geometry * inverse_densities[q];
                }
            }
    }


    template <int dim>
    FormTerm
    wall_term(const Space<dim> &space,
              const LocalCell<dim> &cell,
              const unsigned int f,
              const MappedGrid<dim> &grid)
    {
      FormTerm term;
      term.factors.fill(exact_values);
      term.factors[f / 2] = f % 2 == 0 ? at_start : at_end;
      const BoundaryCondition condition = space.condition(cell.iterator, f);
      for (std::size_t q = 0; q < grid.points.size(); ++q)
        {
          const Tensor<1, dim> &area = grid.metric(q).areas[f / 2];
          const Material material =
            space.material_beside(cell, f, cell.iterator, grid.points[q], area);
          term.coefficient.push_back(
            wall_coefficient(condition,
                             material.wave_number,
                             cell.shape.lengths[f / 2]) *
            cell.stretched_size(area) * inverse_density(material) / cell.unit);
        }
      return term;
    }
  } // namespace


  Complex
  wall_coefficient(const BoundaryCondition &condition,
                   const Complex wave_number,
                   const double cell_size)
  {
    if (condition.kind == BoundaryCondition::sound_soft)
      return 1e15 / cell_size;
    return Complex(0, 1) * wave_number * admittance_of(condition);
  }


  template <int dim>
  CellForm<dim>::CellForm(const Space<dim> &space, const LocalCell<dim> &cell)
    : port_weights(cell.ports.size())
  {
    Grid samples;
    for (unsigned int a = 0; a < dim; ++a)
      samples[a] = cell.tiling.axes[a].samples();
    add_volume_terms(space, cell, samples, terms);

    for (const unsigned int f : cell.iterator->face_indices())
      {
        Grid on_face = samples;
        on_face[f / 2] = {1. * (f % 2)};
        const MappedGrid<dim> grid = cell.shape.map(on_face);
        if (cell.iterator->at_boundary(f))
          terms.push_back(wall_term(space, cell, f, grid));
        for (std::size_t p = 0; p < cell.ports.size(); ++p)
          for (std::size_t q = 0;
               q < grid.points.size() && cell.ports[p].face == f;
               ++q)
            port_weights[p].push_back(space.mode_weight(
              cell, p, grid.points[q], grid.metric(q).areas[f / 2]));
      }
  }


  template <int dim>
  typename CellForm<dim>::Fingerprint
  CellForm<dim>::fingerprint(const LocalCell<dim> &cell) const
  {
    Fingerprint result{{1, 2}};
    const auto include = [&](const double value) {
      // The last 12 bits hold the rounding errors of the vertices.
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof(bits));
      result[0] = random_bits(result[0] ^ (bits + 2048) >> 12);
      result[1] += result[0];
    };
    include(cell.unit);
    include(cell.tiling.degree);
    for (const TileAxis &axis : cell.tiling.axes)
      {
        std::for_each(axis.cuts.begin(), axis.cuts.end(), include);
        std::for_each(axis.first_pieces.begin(),
                      axis.first_pieces.end(),
                      include);
        include(axis.samples_per_piece);
      }
    for (const FormTerm &term : terms)
      {
        std::for_each(term.factors.begin(), term.factors.end(), include);
        for (const Complex &value : term.coefficient)
          {
            include(value.real());
            include(value.imag());
          }
      }
    for (std::size_t p = 0; p < cell.ports.size(); ++p)
      {
        const Port &port = cell.ports[p];
        include(4 * port.face + (port.is_exit ? 2 : 0) +
                (port.is_owner ? 1 : 0));
        include(port.wave_number);
        include(port.density);
        for (unsigned int c = 0; c < 2; ++c)
          for (const double value : {1. * port.axes[c],
                                     port.from[c],
                                     port.to[c],
                                     1. * port.modes[c],
                                     port.lengths[c]})
            include(value);
        std::for_each(port_weights[p].begin(), port_weights[p].end(), include);
      }
    return result;
  }


  template struct CellForm<2>;
  template struct CellForm<3>;
} // namespace dealpw::internal::face_modes
