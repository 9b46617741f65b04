#ifndef dealpw_benchmarks_plane_wave_system_h
#define dealpw_benchmarks_plane_wave_system_h

#include <string>

#include "driver/problem.h"
#include "report.h"

namespace dealpw::peers
{
  /** Write the plane-wave system as a BlockFile. */
  template <int dim>
  Report
  write_system(const driver::Problem<dim> &problem, const std::string &path);

  /** Count the CG steps on that system with ML and with block Jacobi. */
  template <int dim>
  Report
  count_iterations(const driver::Problem<dim> &problem);
} // namespace dealpw::peers

#endif
