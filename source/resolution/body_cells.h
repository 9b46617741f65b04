// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_body_cells_h
#define dealpw_resolution_body_cells_h

#include "resolution/task.h"

namespace dealpw::internal
{
  /**
   * Halve the cells in which the wall of a body turns sharply, which hold both
   * sides of a thin part or the mouth of a narrow channel, or which are close
   * to a wall and a point source. A search would need a solve for each halving,
   * and can miss a narrow channel. Warns if the request or the memory forbids
   * it. Collective.
   */
  template <int dim>
  CellMedium<dim>
  refine_at_bodies(const Job<dim> &job, CellMedium<dim> medium);

  /** The end of a message about a missed accuracy. Empty unless bodies in 3D
   * have edges. */
  template <int dim>
  std::string
  advice_on_bodies(const CellMedium<dim> &medium);
} // namespace dealpw::internal

#endif
