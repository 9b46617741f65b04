// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_narrow_cells_h
#define dealpw_methods_narrow_cells_h

#include <vector>

#include "methods/cell_medium.h"

namespace dealpw::internal
{
  /**
   * By active cell index: whether an owned cell is so large that its quadrature
   * could miss a narrow part of the fluid or of a source.
   */
  template <int dim>
  std::vector<bool>
  find_coarse_cells(const CellMedium<dim> &medium);

  /** Halve such cells until there are none. Collective. */
  template <int dim>
  CellMedium<dim>
  refine_at_narrow_parts(CellMedium<dim> medium);
} // namespace dealpw::internal

#endif
