// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_report_h
#define dealpw_driver_report_h

#include <mutex>

#include "base/machine.h"
#include "driver/summary.h"

namespace dealpw::driver
{
  /** What the user is told. All ranks call it alike, and the first prints. */
  class Report
  {
  public:
    explicit Report(const Machine &machine);

    /** One line on standard output, with the time. */
    void
    progress(const std::string &phase, const std::string &text) const;

    /** A doubt about a result. It goes to standard error and the summary. */
    void
    warn(const std::string &message);

    /** The same for a result that is not what was asked for: exit status 2. */
    void
    fail(const std::string &message);

    Summary summary;

    /** Held while the summary or the tables change, since a signal has another
     * thread write them. */
    std::recursive_mutex mutex;

  private:
    bool prints;
  };
} // namespace dealpw::driver

#endif
