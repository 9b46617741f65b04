// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_body_cells_h
#define dealpw_methods_plane_waves_body_cells_h

#include "methods/cell_medium.h"

namespace dealpw::internal::plane_waves
{
  /**
   * Halve the cells in which the wall of a body turns sharply, which hold both
   * sides of a thin part or the mouth of a narrow channel, or which are close
   * to a wall and a point source. A search would need a solve for each halving,
   * and can miss a narrow channel. Warns if the options forbid it. Collective.
   */
  template <int dim>
  CellMedium<dim>
  refine_at_bodies(CellMedium<dim> medium);
} // namespace dealpw::internal::plane_waves

#endif
