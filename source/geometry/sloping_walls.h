// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_sloping_walls_h
#define dealpw_geometry_sloping_walls_h

#include <set>
#include <vector>

#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  /** A flat wall that meets an open side of the bounding box at other than a
   * right angle. */
  struct SlopingWall
  {
    /** A point at which they meet. */
    Position place{};

    /** Out of the fluid. */
    Position normal{};

    /** The sine of the angle by which it misses the right one. It is positive
     * if the fluid widens outwards. */
    double widening = 0;
  };

  std::vector<SlopingWall>
  find_sloping_walls(const CoarseMesh &mesh,
                     const std::set<unsigned int> &walls);
} // namespace dealpw::internal

#endif
