// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_poles_h
#define dealpw_methods_plane_waves_load_poles_h

#include <dealpw/excitation.h>

#include <vector>

#include "methods/plane_waves/element/wave_space.h"
#include "problem/waves/pole_sum.h"

namespace dealpw::internal
{
  /** Fundamental solutions of one cell's equation, each with an amplitude. */
  template <int dim>
  using Poles = std::vector<PointSource<dim>>;


  /** The field of some poles on a cell, with the gradient in the cell's
   * stretched coordinates. */
  template <int dim>
  class PoleField
  {
  public:
    PoleField(const Medium<dim> &medium,
              const CellWaves<dim> &waves,
              const Poles<dim> &poles);

    WaveSample<dim>
    operator()(const dealii::Point<dim> &point) const;

  private:
    /** The factors on the coordinates less 1, and the planes that they leave.
     */
    dealii::Tensor<1, dim, Complex> excess;
    dealii::Point<dim> start;

    PoleSum<dim> sum;
  };
} // namespace dealpw::internal

#endif
