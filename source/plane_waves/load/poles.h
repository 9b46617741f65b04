// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_plane_waves_load_poles_h
#define dealpw_plane_waves_load_poles_h

#include <dealpw/excitation.h>

#include <algorithm>
#include <vector>

#include "model/green_function.h"
#include "plane_waves/element/wave_space.h"

namespace dealpw::internal
{
  /** Fundamental solutions of one cell's equation, each with an amplitude. */
  template <int dim>
  using Poles = std::vector<PointSource<dim>>;


  /** The field of a pole on a cell, with the gradient in the cell's stretched
   * coordinates. */
  template <int dim>
  WaveSample<dim>
  pole_field(const Medium<dim> &medium,
             const CellWaves<dim> &waves,
             const PointSource<dim> &pole,
             const dealii::Point<dim> &point)
  {
    dealii::Tensor<1, dim, Complex> offset = point - pole.position;
    for (unsigned int a = 0; a < dim; ++a)
      if (waves.stretch[a] != 1.)
        {
          // Only the part of the offset that lies in the layer is stretched.
          const auto &[lower, upper] =
            medium.layer()->interior.get_boundary_points();
          const double start = waves.center[a] > upper[a] ?
                                 std::max(upper[a], pole.position[a]) :
                                 std::min(lower[a], pole.position[a]);
          offset[a] += (waves.stretch[a] - 1.) * (point[a] - start);
        }
    const auto unit = green_sample<dim>(waves.material.wave_number, offset);
    return {pole.amplitude * unit.value, pole.amplitude * unit.gradient};
  }


  template <int dim>
  WaveSample<dim>
  pole_field(const Medium<dim> &medium,
             const CellWaves<dim> &waves,
             const Poles<dim> &poles,
             const dealii::Point<dim> &point)
  {
    WaveSample<dim> sum;
    for (const PointSource<dim> &pole : poles)
      {
        const WaveSample<dim> sample = pole_field(medium, waves, pole, point);
        sum.value += sample.value;
        sum.gradient += sample.gradient;
      }
    return sum;
  }
} // namespace dealpw::internal

#endif
