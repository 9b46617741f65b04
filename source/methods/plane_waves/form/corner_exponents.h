// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_form_corner_exponents_h
#define dealpw_methods_plane_waves_form_corner_exponents_h

#include "methods/plane_waves/form/form.h"

namespace dealpw::internal
{
  /**
   * The vertices near which a field can grow like r^λ with λ < 1, so that its
   * gradient is infinite, and an approximation of λ. These are re-entrant
   * corners, the ends of soft walls, and corners between densities. It is
   * complete for the vertices of locally owned cells. The form keeps it.
   */
  template <int dim>
  const std::map<unsigned int, double> &
  corner_exponents(const Form<dim> &form);


  /** A vertex of a cell, or in 3D a point of its edges, seen from a point. */
  template <int dim>
  struct Corner
  {
    dealii::Point<dim> position;

    /** λ, or 1 where the field is smooth. */
    double exponent = 1;
  };

  /** A locally owned cell's vertices, and in 3D the point of each of its edges
   * that is closest to `point`. The creases_of() the cell are among them. */
  template <int dim>
  std::vector<Corner<dim>>
  corners_of(const Form<dim> &form,
             const typename CellBlocks<dim>::Cell &cell,
             const dealii::Point<dim> &point);

  /** For each singular edge or corner of a body in a cell, its point that is
   * closest to `point`. */
  template <int dim>
  std::vector<Corner<dim>>
  creases_of(const Form<dim> &form,
             const typename CellBlocks<dim>::Cell &cell,
             const dealii::Point<dim> &point);
} // namespace dealpw::internal

#endif
