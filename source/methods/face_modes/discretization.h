// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_discretization_h
#define dealpw_methods_face_modes_discretization_h

#include "methods/face_modes/form/space.h"
#include "methods/method.h"

namespace dealpw::internal::face_modes
{
  /** Assemble the Form of a space on the cells of a medium. Collective. */
  template <int dim>
  std::shared_ptr<Discretization<dim>>
  assemble(const CellMedium<dim> &medium,
           Space<dim> space,
           const Purpose<dim> &purpose);
} // namespace dealpw::internal::face_modes

#endif
