// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_load_h
#define dealpw_methods_polynomials_load_h

#include "methods/polynomials/space.h"

namespace dealpw::internal::polynomials
{
  /**
   * An Excitation without a volume source. In the mesh, the polynomials are the
   * field less that of the point sources in free space, so these need a uniform
   * medium. In the layer, they are the field less the background.
   */
  template <int dim>
  struct Load
  {
    /** Throws an Error if an incident wave does not fit. */
    Load(const Scene<dim> &scene, Excitation<dim> excitation);

    /** The field of the point sources. */
    WaveSample<dim>
    known_part(const dealii::Point<dim> &point) const;

    /** Whether the open boundary has data of its own. */
    bool
    drives_open_boundary(const Scene<dim> &scene) const;

    Excitation<dim> excitation;
    BackgroundWave<dim> background;

    /** At the point sources. */
    Complex wave_number;
  };


  /** A column for each load. Throws an Error if data is not finite. */
  template <int dim>
  Matrix
  right_sides(const Space<dim> &space, const std::vector<Load<dim>> &loads);
} // namespace dealpw::internal::polynomials

#endif
