// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_tests_check_field_h
#define dealpw_tests_check_field_h

#include <dealpw/wave_field.h>

#include "checks.h"

namespace dealpw::tests
{
  /** The error, and whether the estimate is within a factor of it. Rounding
   * keeps an estimate above a floor. */
  template <int dim>
  void
  check_field(const std::string &name,
              const WaveField<dim> &field,
              const Wave<dim> &exact,
              const double most_error)
  {
    const double error = field.relative_l2_error(exact);
    check_below(name + ", error", error, most_error);
    check_within(name + ", estimate",
                 field.estimate_error().relative_error,
                 error / 10,
                 std::min(10 * most_error, std::max(100 * error, 1e-6)));
  }
} // namespace dealpw::tests

#endif
