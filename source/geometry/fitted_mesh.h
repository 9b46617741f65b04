// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_fitted_mesh_h
#define dealpw_geometry_fitted_mesh_h

#include <deal.II/grid/tria.h>

#include <dealpw/problem.h>

#include "base/geometry.h"

namespace dealpw::internal
{
  /**
   * If a fluid has a jump in a box that is on none of the `breaks`, replace
   * `mesh` by cells that follow all its jumps, and make the fluid take each
   * cell's own side of them. Returns whether it did, which it does not if the
   * jumps are too intricate.
   *
   * The box is scanned at about 256² points, and around the fluid's narrow
   * parts. Those that the cells then follow are dropped.
   */
  bool
  fit_mesh_to_jumps(const Box &box,
                    const GridLines &breaks,

                    double accuracy,
                    Fluid<2> &fluid,
                    dealii::Triangulation<2> &mesh);
} // namespace dealpw::internal

#endif
