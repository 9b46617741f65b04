// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_system_shape_h
#define dealpw_resolution_system_shape_h

#include <dealpw/boundary_condition.h>

#include "resolution/cell_medium.h"
#include "resolution/sizing.h"
#include "resolution/solver_costs.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::internal
{
  /** What the cells, the walls and the sharing of the terms tell of a system.
   * Collective. */
  template <int dim>
  SystemShape
  shape_of(const CellMedium<dim> &medium,
           const BoundaryConditions &conditions,
           const MatrixData &matrix = {});

  /** first_directions() on these cells. Collective. */
  template <int dim>
  unsigned int
  first_directions_on(const CellMedium<dim> &medium,
                      const Request &request,
                      const BoundaryConditions &conditions)
  {
    return first_directions(dim,
                            request,
                            medium.greatest_phase(),
                            shape_of(medium, conditions).path);
  }
} // namespace dealpw::internal

#endif
