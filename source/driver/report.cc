// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <iomanip>
#include <iostream>

#include "driver/report.h"

namespace dealpw::driver
{
  namespace
  {
    bool
    add_if_new(std::vector<std::string> &messages, const std::string &message)
    {
      if (std::count(messages.begin(), messages.end(), message) > 0)
        return false;
      messages.push_back(message);
      return true;
    }
  } // namespace


  Report::Report(const Machine &machine)
    : prints(machine.rank == 0)
  {
    summary.ranks = machine.n_ranks;
  }


  void
  Report::progress(const std::string &phase, const std::string &text) const
  {
    if (prints)
      std::cout << join(std::fixed,
                        std::setprecision(2),
                        std::setw(8),
                        elapsed_seconds(),
                        " s  ",
                        std::left,
                        std::setw(11),
                        phase,
                        text)
                << std::endl;
  }


  void
  Report::warn(const std::string &message)
  {
    const std::lock_guard lock(mutex);
    if (add_if_new(summary.warnings, message) && prints)
      std::cerr << "dealpw: warning: " + message + '\n';
  }


  void
  Report::fail(const std::string &message)
  {
    const std::lock_guard lock(mutex);
    if (add_if_new(summary.failures, message) && prints)
      std::cerr << "dealpw: failed: " + message + '\n';
  }
} // namespace dealpw::driver
