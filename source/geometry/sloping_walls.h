// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_sloping_walls_h
#define dealpw_geometry_sloping_walls_h

#include <optional>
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

    /** The open side of the box. */
    unsigned int side = 0;

    /**
     * If the wall leaves a box in 2D through a corner: the other side there.
     * Beyond that corner, a layer stretches both axes alike, and so keeps the
     * wall's slope.
     */
    std::optional<unsigned int> other_side = {};
  };

  std::vector<SlopingWall>
  find_sloping_walls(const CoarseMesh &mesh,
                     const std::set<unsigned int> &walls);
} // namespace dealpw::internal

#endif
