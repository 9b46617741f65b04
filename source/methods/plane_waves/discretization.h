// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_discretization_h
#define dealpw_methods_plane_waves_discretization_h

#include "methods/method.h"

namespace dealpw::internal::plane_waves
{
  /**
   * Assemble a HelmholtzSystem. Collective.
   *
   * @param solver_error The relative error that the solver may leave.
   */
  template <int dim>
  std::shared_ptr<Discretization<dim>>
  assemble(const CellMedium<dim> &medium,
           unsigned int directions,
           double solver_error,
           const Purpose<dim> &purpose);
} // namespace dealpw::internal::plane_waves

#endif
