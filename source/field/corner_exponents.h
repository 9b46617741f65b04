// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_corner_exponents_h
#define dealpw_field_corner_exponents_h

#include <map>

#include "plane_waves/form/form.h"

namespace dealpw::internal
{
  /**
   * The vertices near which a field can grow like r^λ with λ < 1, so that its
   * gradient is infinite, and an approximation of λ. These are re-entrant
   * corners, the ends of soft walls, and corners between densities. It is
   * complete for the vertices of locally owned cells.
   */
  template <int dim>
  std::map<unsigned int, double>
  corner_exponents(const Form<dim> &form);

  /** The first of the points that lies at such a vertex with λ < 0.9, or in 3D
   * on an edge between two, to within 1% of a cell. Collective. */
  template <int dim>
  std::optional<dealii::Point<dim>>
  find_point_at_corner(const Form<dim> &form,
                       const std::vector<dealii::Point<dim>> &points);
} // namespace dealpw::internal

#endif
