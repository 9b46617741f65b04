// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_base_interval_h
#define dealpw_base_interval_h

#include <cmath>
#include <limits>

namespace dealpw::internal
{
  /** The real numbers between two bounds. At first there are none. */
  struct Interval
  {
    /** A NaN changes nothing. */
    void
    include(const double value)
    {
      lower = std::fmin(lower, value);
      upper = std::fmax(upper, value);
    }

    double lower = std::numeric_limits<double>::infinity();
    double upper = -std::numeric_limits<double>::infinity();
  };
} // namespace dealpw::internal

#endif
