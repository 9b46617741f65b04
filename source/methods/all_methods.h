// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_all_methods_h
#define dealpw_methods_all_methods_h

#include "methods/face_modes/method.h"
#include "methods/plane_waves/method.h"
#include "methods/polynomials/method.h"

namespace dealpw::internal
{
  /** The one list of methods. Between offers that are about equal, the earlier
   * wins. */
  template <int dim>
  std::vector<std::shared_ptr<Method<dim>>>
  all_methods()
  {
    return {polynomials::make_method<dim>(),
            plane_waves::make_method<dim>(),
            face_modes::make_method<dim>()};
  }
} // namespace dealpw::internal

#endif
