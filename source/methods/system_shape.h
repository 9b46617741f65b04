// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_system_shape_h
#define dealpw_methods_system_shape_h

#include "methods/cell_medium.h"
#include "solvers/choice/costs.h"

namespace dealpw::internal
{
  struct MatrixData;

  /** What the cells and the walls tell of a system. Collective. */
  template <int dim>
  SystemShape
  shape_of(const CellMedium<dim> &medium);

  /** The same if the bounding box had so many equal cells along each axis, and
   * a layer of one cell if it has one. */
  template <int dim>
  SystemShape
  shape_of_box(const Context<dim> &context,
               const std::array<double, std::size_t{dim}> &counts);

  /** The share of the cells that are boxes along the axes. Collective. */
  template <int dim>
  double
  share_of_boxes(const Domain<dim> &domain);

  /** SystemShape::distinct of an assembled matrix. Collective. */
  double
  distinct_share(const MatrixData &matrix);
} // namespace dealpw::internal

#endif
