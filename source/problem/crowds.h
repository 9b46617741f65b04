// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_crowds_h
#define dealpw_problem_crowds_h

#include <dealpw/boundary_condition.h>

#include "base/geometry.h"

namespace dealpw::internal
{
  class MediumModel;


  /** Whether plane waves cannot afford a fit for each of so many sources. One
   * fit costs as much as solving on tens of cells, and in 3D on hundreds. */
  inline bool
  is_crowd(const unsigned int dimension, const std::size_t n_sources)
  {
    return n_sources > (dimension == 2 ? 128 : 16);
  }


  /**
   * Whether a crowd of sources in a box would still need fits: it lies within a
   * fifth of a wavelength of a jump, or of a side that is no perfect mirror.
   */
  bool
  has_crowd_at_reflector(unsigned int dimension,
                         const Box &box,
                         const MediumModel &model,
                         const BoundaryConditions &conditions,
                         bool has_layer,
                         double angular_frequency,
                         const std::vector<Position> &sources);
} // namespace dealpw::internal

#endif
