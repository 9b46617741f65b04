// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_interval_arithmetic_h
#define dealpw_io_parameters_interval_arithmetic_h

#include <muParser.h>

#include "base/interval.h"

namespace dealpw::internal
{
  /**
   * Bounds of a formula that was parsed without the optimizer. Its variables
   * are an array that starts at `variables`, and each lies in one of the
   * `intervals`.
   */
  Interval
  bounds_of(const mu::Parser &formula,
            const double *variables,
            const Interval *intervals);
} // namespace dealpw::internal

#endif
