// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_method_h
#define dealpw_methods_face_modes_method_h

#include "methods/method.h"

namespace dealpw::internal::face_modes
{
  /** Polynomials inside each cell, and least squares for modes on the faces:
   * see FaceModeSystem. */
  template <int dim>
  std::shared_ptr<Method<dim>>
  make_method();
} // namespace dealpw::internal::face_modes

#endif
