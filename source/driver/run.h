// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_run_h
#define dealpw_driver_run_h

#include "driver/report.h"
#include "io/parameters/settings.h"

namespace dealpw::driver
{
  /** Solve for every frequency and source, and write the results. */
  void
  run(const Settings &settings, const Machine &machine, Report &report);
} // namespace dealpw::driver

#endif
