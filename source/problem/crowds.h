// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_crowds_h
#define dealpw_problem_crowds_h

#include <cstddef>

namespace dealpw::internal
{


  /** Whether plane waves cannot afford a fit for each of so many sources. One
   * fit costs as much as solving on tens of cells, and in 3D on hundreds. */
  inline bool
  is_crowd(const unsigned int dimension, const std::size_t n_sources)
  {
    return n_sources > (dimension == 2 ? 128 : 16);
  }
} // namespace dealpw::internal

#endif
