// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_fill_to_box_h
#define dealpw_geometry_fill_to_box_h

#include <functional>

#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  /** Whether a point is in the gap between a curve and the box around it. */
  using Gap = std::function<bool(const Position &)>;

  /** Whether fill_to_box() works. The mesh must be in 2D, and its open boundary
   * one star-shaped curve of enough faces in one material. If the curve has
   * ends, walls along the bounding box must meet them. */
  bool
  can_fill_to_box(const CoarseMesh &mesh, const std::set<unsigned int> &walls);

  /** Add rings of cells between the open boundary and a box around it, which
   * becomes the open boundary. Walls at the curve's ends run on to the box.
   * Returns nothing, with the mesh unchanged, unless can_fill_to_box(). */
  Gap
  fill_to_box(CoarseMesh &mesh, const std::set<unsigned int> &walls);
} // namespace dealpw::internal

#endif
