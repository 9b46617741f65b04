// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_sines_h
#define dealpw_algebra_sines_h

#include <cstddef>

namespace dealpw::internal
{
  /**
   * The sines and cosines of n angles below 10⁶, to rounding. This vectorizes,
   * and is ten times as fast as the standard functions.
   */
  void
  sines_and_cosines(const double *angles,
                    std::size_t n,
                    double *sines,
                    double *cosines);
} // namespace dealpw::internal

#endif
