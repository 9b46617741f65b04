// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_marking_h
#define dealpw_methods_marking_h

#include "methods/method.h"

namespace dealpw::internal
{
  /**
   * SearchSpace::refinement() for a method that halves the cells with the
   * largest indicators. `space_on` gives its space on the new domain.
   */
  template <int dim>
  std::optional<Refinement<dim>>
  halve_worst_cells(
    const typename Domain<dim>::Pointer &domain,
    const dealii::Vector<float> &indicators,
    unsigned int most_levels,
    const std::function<SpacePointer<dim>(typename Domain<dim>::Pointer)>
      &space_on);
} // namespace dealpw::internal

#endif
