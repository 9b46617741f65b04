// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_method_h
#define dealpw_methods_plane_waves_method_h

#include "methods/method.h"

namespace dealpw::internal::plane_waves
{
  /** Plane waves in each cell, and least squares for their jumps: see
   * HelmholtzSystem. */
  template <int dim>
  std::shared_ptr<Method<dim>>
  make_method();
} // namespace dealpw::internal::plane_waves

#endif
