// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_plane_wave_system_h
#define dealpw_benchmarks_plane_wave_system_h

#include <string>

#include "first_problem.h"
#include "report.h"

namespace dealpw::peers
{
  /** Write the plane-wave system as a BlockFile. */
  template <int dim>
  Report
  write_system(const FirstProblem<dim> &problem, const std::string &path);

  /** Count the CG steps on that system with ML and with block Jacobi. */
  template <int dim>
  Report
  count_iterations(const FirstProblem<dim> &problem);
} // namespace dealpw::peers

#endif
