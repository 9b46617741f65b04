// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_untangling_h
#define dealpw_geometry_untangling_h

#include "geometry/splitting.h"

namespace dealpw::internal
{
  /**
   * A curved face may bulge through the other faces of a thin cell, as it does
   * in many of Gmsh's meshes of order 2. Move vertices near such places until
   * the corners of the cells are upright again, as far as that is possible.
   * Those on the boundary, between materials or on a chart stay where they are.
   * Refuses a cell that stays folded, and marks those that are curved.
   */
  void
  untangle(SplitCells &split, const CurvedFaces &curved);
} // namespace dealpw::internal

#endif
