// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_contrast_load_h
#define dealpw_methods_face_modes_form_contrast_load_h

#include "methods/face_modes/form/load.h"
#include "methods/face_modes/form/patches.h"

namespace dealpw::internal::face_modes
{
  /** Add the volume terms of a cell's singular parts w, where the medium
   * differs from their sources'. `settings` has those sources as its terms. */
  template <int dim>
  void
  add_contrast(const Space<dim> &space,
               const LocalCell<dim> &cell,
               const Load<dim> &load,
               PatchSettings<dim> settings,
               CellLoad &result);
} // namespace dealpw::internal::face_modes

#endif
