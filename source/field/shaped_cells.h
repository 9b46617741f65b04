// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_shaped_cells_h
#define dealpw_field_shaped_cells_h

#include "field/field.h"
#include "methods/face_modes/form/cell_shape.h"

// For evaluating a field on grids of many points in each cell.
namespace dealpw::internal
{
  template <int dim>
  struct ShapedCell
  {
    typename Field<dim>::Cell cell;
    face_modes::CellShape<dim> shape;
  };


  /** The field's physical_cells(). Collective. */
  template <int dim>
  std::vector<ShapedCell<dim>>
  shaped_cells(const Field<dim> &field)
  {
    std::vector<typename Field<dim>::Cell> owned;
    for (const auto &cell : field.triangulation().active_cell_iterators())
      if (cell->is_locally_owned())
        owned.push_back(cell);
    auto shapes = face_modes::CellShape<dim>::of(field.mapping(),
                                                 field.triangulation(),
                                                 owned);
    std::vector<ShapedCell<dim>> cells;
    std::size_t place = 0;
    for (const auto &cell : field.physical_cells())
      {
        while (owned[place] != cell)
          ++place;
        cells.push_back({cell, std::move(shapes[place])});
      }
    return cells;
  }


  /** Field::values() in bounded memory: plane waves take a table of all their
   * shape functions at all points. */
  template <int dim>
  std::vector<Complex>
  values_in_parts(const Field<dim> &field,
                  const typename Field<dim>::Cell &cell,
                  const std::vector<dealii::Point<dim>> &points)
  {
    constexpr std::size_t most = 1 << 16;
    std::vector<Complex> values;
    for (std::size_t first = 0; first < points.size(); first += most)
      {
        const std::vector<Complex> part =
          field.values(cell,
                       {points.begin() + first,
                        points.begin() +
                          std::min(first + most, points.size())});
        values.insert(values.end(), part.begin(), part.end());
      }
    return values;
  }
} // namespace dealpw::internal

#endif
