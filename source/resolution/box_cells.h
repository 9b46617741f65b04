// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_box_cells_h
#define dealpw_resolution_box_cells_h

#include <dealpw/boundary_condition.h>

#include "problem/medium_model.h"
#include "resolution/request.h"

namespace dealpw::internal
{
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


  /** The cells of a box, for plane waves. */
  struct BoxCells
  {
    /** With each cell halved so many times. */
    BoxCells
    refined(unsigned int times) const;

    Counts counts;

    /** The coordinates between the cells; empty if these are equal. */
    GridLines lines = {};
  };


  /** The cells that solve fastest. Their faces lie on the medium's jumps if
   * they can, and otherwise on Facets::planes_of_edges(), if there are bodies.
   */
  BoxCells
  box_cells(unsigned int dimension,
            const Request &request,
            const Box &box,
            const MediumModel &model,
            const BoundaryConditions &conditions,
            std::size_t n_excitations,
            double angular_frequency,
            const std::optional<GridLines> &edges_of_bodies);
} // namespace dealpw::internal

#endif
