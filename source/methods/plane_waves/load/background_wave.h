// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_background_wave_h
#define dealpw_methods_plane_waves_load_background_wave_h

#include "methods/plane_waves/form/form.h"
#include "problem/waves/background_wave.h"

namespace dealpw::internal
{
  /** Throws an Error if no background is known for the wave. Collective. */
  template <int dim>
  BackgroundWave<dim>
  find_background(const Form<dim> &form, const Excitation<dim> &excitation);
} // namespace dealpw::internal

#endif
