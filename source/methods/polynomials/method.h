// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_method_h
#define dealpw_methods_polynomials_method_h

#include "methods/method.h"

namespace dealpw::internal::polynomials
{
  /** Continuous polynomials on the triangles or tetrahedra that a mesh was
   * split from. */
  template <int dim>
  std::shared_ptr<Method<dim>>
  make_method();
} // namespace dealpw::internal::polynomials

#endif
