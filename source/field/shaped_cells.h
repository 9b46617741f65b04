// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_shaped_cells_h
#define dealpw_field_shaped_cells_h

#include "field/field.h"
#include "geometry/cell_shape.h"

namespace dealpw::internal
{
  /** For evaluating a field on grids of many points in a cell. */
  template <int dim>
  struct ShapedCell
  {
    typename Field<dim>::Cell cell;
    CellShape<dim> shape;
  };


  /** The locally owned cells outside the layer. Collective. */
  template <int dim>
  std::vector<ShapedCell<dim>>
  shaped_cells(const dealii::Mapping<dim> &mapping,
               const dealii::Triangulation<dim> &triangulation,
               const std::optional<AbsorbingLayer<dim>> &layer)
  {
    std::vector<typename Field<dim>::Cell> owned;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        owned.push_back(cell);
    auto shapes = CellShape<dim>::of(mapping, triangulation, owned);

    std::vector<ShapedCell<dim>> cells;
    for (std::size_t c = 0; c < owned.size(); ++c)
      if (!layer || layer->interior.point_inside(owned[c]->center()))
        cells.push_back({owned[c], std::move(shapes[c])});
    return cells;
  }


  template <int dim>
  std::vector<ShapedCell<dim>>
  shaped_cells(const Field<dim> &field)
  {
    return shaped_cells(field.mapping(), field.triangulation(), field.layer());
  }
} // namespace dealpw::internal

#endif
