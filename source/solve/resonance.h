// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_resonance_h
#define dealpw_solve_resonance_h

#include "methods/method.h"

namespace dealpw::internal
{
  /**
   * Whether the problem is a closed cavity without loss, at one of its
   * resonances. `solver_failed` tells whether that happened in this space.
   * Collective.
   */
  template <int dim>
  bool
  is_at_resonance(const SearchSpace<dim> &space, bool solver_failed);

  inline constexpr const char *resonance_message =
    "this is a resonance of a closed cavity without loss, to within 0.01%, so "
    "there is no finite field. Add absorption or an impedance wall, or change "
    "the frequency";
} // namespace dealpw::internal

#endif
