// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_narrow_formulas_h
#define dealpw_io_parameters_narrow_formulas_h

#include <dealpw/problem.h>

#include <string>

#include "io/parameters/geometry.h"

namespace dealpw::internal
{
  /**
   * Give a problem the narrow parts of its formulas, so that none needs a scan.
   * Returns a note on them, which is empty if no formula varies.
   */
  template <int dim>
  std::string
  add_narrow_parts(const Settings &settings,
                   const Geometry<dim> &geometry,
                   Problem<dim> &problem);
} // namespace dealpw::internal

#endif
