// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_sweep_plots_h
#define dealpw_driver_sweep_plots_h

#include "driver/summary.h"
#include "io/parameters/settings.h"

namespace dealpw::driver
{
  /** Plot the levels, the target strength and the transmission loss over the
   * frequency. */
  void
  write_sweep_plots(const std::vector<RunRecord> &runs,
                    std::size_t n_sources,
                    const Settings::Output &output);
} // namespace dealpw::driver

#endif
