// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_scan_h
#define dealpw_methods_scan_h

#include <dealpw/problem.h>

#include "base/geometry.h"
#include "geometry/narrow_parts.h"

namespace dealpw::internal
{
  /**
   * Fill in the narrow parts that a problem leaves unset, by sampling its
   * functions on the serial `mesh`. The points are about `wanted_spacing`
   * apart, within limits on their number. Returns their distance, or zero if
   * there was nothing to scan.
   */
  template <int dim>
  double
  scan_for_narrow_parts(Problem<dim> &problem,
                        const dealii::Triangulation<dim> &mesh,
                        const Box &bounds,
                        double wanted_spacing);

  /** Those of the fluid and of all sources, each once. */
  template <int dim>
  Boxes<dim>
  narrow_parts_of(const Problem<dim> &problem);
} // namespace dealpw::internal

#endif
