// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_fill_to_box_h
#define dealpw_geometry_fill_to_box_h

#include <functional>

#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  /** Whether a point is in the gap between a curve and the box around it. */
  using Gap = std::function<bool(const Position &)>;

  /**
   * In 2D, add rings of cells between the open boundary and a box around it,
   * which becomes the open boundary. The old one must lie in one material, and
   * be one curve that is seen whole from its center, as a convex one is. If it
   * has ends, walls along the bounding box must meet them, and these run on.
   * Returns nothing, with the mesh unchanged, if the boundary is not like that.
   */
  Gap
  fill_to_box(CoarseMesh &mesh, const std::set<unsigned int> &walls);
} // namespace dealpw::internal

#endif
