// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_sizing_h
#define dealpw_resolution_sizing_h


#include "resolution/request.h"

// First guesses at the cells and the directions that meet an accuracy.
namespace dealpw::internal
{
  /**
   * The directions with which a search starts, on cells with this largest
   * product of wave number and radius, of which a wave crosses `path`. The next
   * richer space should meet the accuracy. If the request fixes the directions,
   * it is their number.
   */
  unsigned int
  first_directions(unsigned int dimension,
                   const Request &request,
                   double phase,
                   double path = 4);

  /** A search takes no more. */
  unsigned int
  most_directions(unsigned int dimension);

  /** Whether a space with this many directions takes DirectionSet::symmetric.
   */
  bool
  has_symmetric_directions(unsigned int dimension,
                           const Request &request,
                           unsigned int directions);

  /** The directions of a space that is clearly richer. */
  unsigned int
  richer_directions(unsigned int dimension, unsigned int directions);

  /** The same for a poorer space. */
  unsigned int
  poorer_directions(unsigned int dimension, unsigned int directions);

  /** What is known of a problem before it has cells. Lengths are multiplied by
   * the greatest wave number. */
  struct Outlook
  {
    unsigned int dimension = 2;
    Position sides{};

    /** See path_length(). */
    double path = 0;
    bool has_layer = false;
    bool absorbs = false;
    bool has_equal_cells = true;
    std::size_t n_excitations = 1;
  };

  /** κh of the cells that solve fastest, or that the directions can resolve. */
  double
  preferred_phase(const Request &request, const Outlook &outlook);
} // namespace dealpw::internal

#endif
