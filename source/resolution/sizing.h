// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_sizing_h
#define dealpw_resolution_sizing_h

#include "model/medium_model.h"
#include "resolution/request.h"

// First guesses at the cells and the directions that meet an accuracy.
namespace dealpw::internal
{
  /**
   * The directions for cells with this largest product of wave number and
   * radius. If the request fixes them, it is their number.
   */
  unsigned int
  first_directions(unsigned int dimension,
                   const Request &request,
                   double phase);

  /** The directions of a space that is clearly richer. */
  unsigned int
  richer_directions(unsigned int dimension, unsigned int directions);

  /** The same for a poorer space. */
  unsigned int
  poorer_directions(unsigned int dimension, unsigned int directions);

  /**
   * Whether face modes solve a box faster than plane waves. `cells` are those
   * that the user gave, if any. Then the medium is meant to be taken at their
   * centers, so face modes only serve if it is constant on them.
   */
  bool
  suits_face_modes(unsigned int dimension,
                   const Box &box,
                   const Counts &cells,
                   const MediumModel &model,
                   double angular_frequency);

  /** The cells of a box. Their faces lie on the medium's jumps if they can. */
  Counts
  box_cells(unsigned int dimension,
            const Request &request,
            const Box &box,
            const MediumModel &model,
            double angular_frequency);
} // namespace dealpw::internal

#endif
