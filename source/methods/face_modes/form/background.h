// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_background_h
#define dealpw_methods_face_modes_form_background_h

#include "methods/face_modes/form/space.h"
#include "problem/waves/background_wave.h"

namespace dealpw::internal::face_modes
{
  /** Throws an Error if no background is known for the wave. Collective. */
  template <int dim>
  BackgroundWave<dim>
  find_background(const Space<dim> &space, const Excitation<dim> &excitation);
} // namespace dealpw::internal::face_modes

#endif
