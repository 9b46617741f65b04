// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_plane_waves_load_background_wave_h
#define dealpw_plane_waves_load_background_wave_h

#include "plane_waves/form/form.h"

namespace dealpw::internal
{
  /**
   * The field that an incident wave has without any scatterer. It must hold
   * beyond the mesh, where walls and jumps in the medium run on. So a plane
   * wave gets its reflections from those, if they are flat and along the axes.
   */
  template <int dim>
  struct BackgroundWave
  {
    /** Throws an Error if no such field is known. Collective. */
    BackgroundWave(const Form<dim> &form, const Excitation<dim> &excitation);

    /** Empty if there is no incident wave. */
    Wave<dim> wave;

    /** The relative residual that it leaves there. */
    double misfit = 0;
  };
} // namespace dealpw::internal

#endif
