// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_direction_counts_h
#define dealpw_methods_plane_waves_direction_counts_h

#include <dealpw/options.h>

// How many directions meet an accuracy.
namespace dealpw::internal::plane_waves
{
  /**
   * Those of the options, or else those whose next richer space should meet the
   * accuracy. `phase` is the greatest product of a cell's wave number and
   * radius, and a wave crosses `path` cells.
   */
  unsigned int
  first_directions(unsigned int dimension,
                   const Options &options,
                   double phase,
                   double path = 4);

  /** The greatest product of wave number and side for which the options'
   * directions suffice. */
  double
  resolved_phase(unsigned int dimension, const Options &options);

  /** Whether a space with this many directions takes DirectionSet::symmetric.
   */
  bool
  has_symmetric_directions(unsigned int dimension,
                           const Options &options,
                           unsigned int directions);

  /** The directions of a space that is clearly richer. */
  unsigned int
  richer_directions(unsigned int dimension, unsigned int directions);

  /** The same for a poorer space. */
  unsigned int
  poorer_directions(unsigned int dimension, unsigned int directions);
} // namespace dealpw::internal::plane_waves

#endif
