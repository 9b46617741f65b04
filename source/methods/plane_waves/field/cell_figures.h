// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_field_cell_figures_h
#define dealpw_methods_plane_waves_field_cell_figures_h

#include <vector>

#include "methods/plane_waves/field/discrete_field.h"

namespace dealpw::internal
{
  /** What the error estimate needs to know of a cell. */
  struct CellFigures
  {
    double size = 0;
    double volume = 0;
    double wave_number = 0;
    double density = 1;
    bool in_layer = false;

    /** The mean of |u|² + |∂u/∂n|²/|κ|² over its faces. */
    double field_square = 0;

    /** The same for the residual, and for the part of that which damps. */
    double residual_square = 0;
    double damping_square = 0;

    /** The form's energy on its faces for a mean square of 1. */
    double unit_energy = 0;

    double data_energy = 0;

    /** About the power that its walls, its medium or the layer take. */
    double loss = 0;

    /** The least of corner_exponents(), or 1. */
    double exponent = 1;
  };


  /** For each locally owned cell, in the order of its block. The field keeps
   * the result. Collective. */
  template <int dim>
  const std::vector<CellFigures> &
  describe_cells(const DiscreteField<dim> &field,
                 const std::vector<Face<dim>> &driven_faces);

  /** About the root mean square of u outside the layer. Collective. */
  template <int dim>
  double
  root_mean_square(const DiscreteField<dim> &field);
} // namespace dealpw::internal

#endif
