// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_run_h
#define dealpw_driver_run_h

#include <dealpw/parameter_file.h>

namespace dealpw::driver
{
  /**
   * Solve for every frequency and source, and write the results. Returns
   * whether all are what was asked for. Collective.
   */
  bool
  run(const ParameterFile &file);
} // namespace dealpw::driver

#endif
