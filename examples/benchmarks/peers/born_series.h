// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_born_series_h
#define dealpw_benchmarks_born_series_h

#include "box_problem.h"

namespace dealpw::peers
{
  /**
   * The convergent Born series of Osnabrugge, Leedumrongwatthanakun and
   * Vellekoop, with one point in each cell, on deal.II's threads. It needs a
   * uniform density and an absorbing layer on all sides. That layer is not
   * perfectly matched: its absorption rises smoothly to `Absorbing layer
   * strength` times a typical wave number. The series ends when its rest is
   * estimated to be below `Solver/Tolerance`, relative to the field.
   */
  template <int dim>
  Report
  sum_born_series(const BoxProblem<dim> &problem);
} // namespace dealpw::peers

#endif
