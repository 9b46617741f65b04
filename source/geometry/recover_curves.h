// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_recover_curves_h
#define dealpw_geometry_recover_curves_h

#include "geometry/elements.h"

namespace dealpw::internal
{
  /** Curved faces by their sorted corners. */
  using RecoveredFaces = std::map<CoarseMesh::Corners, Element>;

  /**
   * Bend the flat faces of a mesh of order 1 onto the curves and surfaces that
   * they were cut from. Only the nodes of one entity of Gmsh's model are taken
   * to lie on one smooth shape, and only up to a kink. Circles and quadrics
   * come out exactly.
   *
   * @param faces Those that bound the fluid or a material.
   * @param file It gets the new nodes.
   */
  RecoveredFaces
  recover_curves(const std::vector<Element> &faces, ElementMesh &file);

  /** Take back the bend of the edges that have at least `n_ends` ends among
   * `corners`. It goes into the misfit of their faces. */
  void
  straighten(RecoveredFaces &faces,
             const std::set<unsigned int> &corners,
             unsigned int n_ends,
             std::vector<Position> &nodes);
} // namespace dealpw::internal

#endif
