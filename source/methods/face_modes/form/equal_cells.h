// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_equal_cells_h
#define dealpw_methods_face_modes_form_equal_cells_h

#include "methods/face_modes/form/space.h"

namespace dealpw::internal::face_modes
{
  /** The places in Space::cells, in groups whose Responses are equal. */
  template <int dim>
  std::vector<std::vector<std::size_t>>
  group_equal_cells(const Space<dim> &space);
} // namespace dealpw::internal::face_modes

#endif
