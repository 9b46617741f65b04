// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_field_h
#define dealpw_methods_polynomials_field_h

#include "field/field.h"
#include "geometry/domain.h"
#include "methods/polynomials/solution.h"

namespace dealpw::internal
{
  /**
   * The field of `rich` on the cells that its elements were split into. Its
   * error is taken to be `remainder` times its difference from `poor`. The
   * field adds the estimate's `boundary_error` when it is first asked for.
   */
  template <int dim>
  WaveField<dim>
  make_polynomial_field(typename Domain<dim>::Pointer domain,
                        polynomials::Solution<dim> rich,
                        polynomials::Solution<dim> poor,
                        double remainder,
                        ErrorEstimate estimate);
} // namespace dealpw::internal

#endif
