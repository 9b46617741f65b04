// SPDX-License-Identifier: LGPL-2.1-or-later


#include "base/points.h"
#include "base/text.h"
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
                     const UnitGrid &samples,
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
            throw Error(join("A curved face folds the cell at ",
                             describe(to_position<dim>(grid.points[q]), dim),
                             ". Make the elements there smaller."));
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
      const WallLaw law = space.law(cell.iterator, f);
      for (std::size_t q = 0; q < grid.points.size(); ++q)
        {
          const Tensor<1, dim> &area = grid.metric(q).areas[f / 2];
          const Material material =
            space.material_beside(cell, f, cell.iterator, grid.points[q], area);
          term.coefficient.push_back(
            wall_coefficient(law,
                             material.wave_number,
                             cell.shape.lengths[f / 2]) *
            cell.stretched_size(area) * inverse_density(material) / cell.unit);
        }
      return term;
    }
  } // namespace


  Complex
  wall_coefficient(const WallLaw &law,
                   const Complex wave_number,
                   const double cell_size)
  {
    return law.is_dirichlet ? 1e15 / cell_size : law.a(wave_number);
  }


  template <int dim>
  CellForm<dim>::CellForm(const Space<dim> &space, const LocalCell<dim> &cell)
    : mortar_weights(cell.mortars.size())
  {
    UnitGrid samples;
    for (unsigned int a = 0; a < dim; ++a)
      samples[a] = cell.tiling.axes[a].samples();
    add_volume_terms(space, cell, samples, terms);

    for (const unsigned int f : cell.iterator->face_indices())
      {
        UnitGrid on_face = samples;
        on_face[f / 2] = {1. * (f % 2)};
        const MappedGrid<dim> grid = cell.shape.map(on_face);
        if (cell.iterator->at_boundary(f))
          terms.push_back(wall_term(space, cell, f, grid));
        for (std::size_t p = 0; p < cell.mortars.size(); ++p)
          for (std::size_t q = 0;
               q < grid.points.size() && cell.mortars[p].face == f;
               ++q)
            mortar_weights[p].push_back(space.mode_weight(
              cell, p, grid.points[q], grid.metric(q).areas[f / 2]));
      }
  }


  template struct CellForm<2>;
  template struct CellForm<3>;
} // namespace dealpw::internal::face_modes
