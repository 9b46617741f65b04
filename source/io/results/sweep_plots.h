// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_results_sweep_plots_h
#define dealpw_io_results_sweep_plots_h

#include "io/parameters/settings.h"
#include "io/results/summary.h"

namespace dealpw::internal
{
  /** Plot the levels, the target strength and the transmission loss over the
   * frequency. */
  void
  write_sweep_plots(const std::vector<RunRecord> &runs,
                    std::size_t n_sources,
                    const Settings::Output &output);
} // namespace dealpw::internal

#endif
