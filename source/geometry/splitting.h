// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_splitting_h
#define dealpw_geometry_splitting_h

#include "geometry/curved_faces.h"

namespace dealpw::internal
{
  /** Quadrilaterals or hexahedra that fill a mesh file's cells. */
  struct SplitCells
  {
    /** It has no boundary ids yet, and its cells may be clockwise. */
    CoarseMesh mesh;

    /** For each vertex, the corners of the file's vertex, edge, face or cell
     * whose center it is. */
    std::vector<CoarseMesh::Corners> origins;

    /** The sorted union of the origins of some vertices. */
    CoarseMesh::Corners
    origin_of(const CoarseMesh::Corners &vertices) const;
  };

  /**
   * p4est needs quadrilaterals or hexahedra. If there are other cells, every
   * cell is split into one at each of its corners, with new vertices at the
   * centers of its edges, its faces and itself. A pyramid cannot be split so,
   * and a mesh that has one is first cut into tetrahedra.
   */
  SplitCells
  split_cells(const std::vector<Element> &cells,
              const std::vector<unsigned int> &material_ids,
              const std::vector<Position> &nodes,
              const CurvedFaces &curved);

  /**
   * A curved face may bulge through the other faces of a thin cell, as it does
   * in many of Gmsh's meshes of order 2. Move vertices near such places until
   * the corners of the cells are upright again, as far as that is possible.
   * Those on the boundary, between materials or on a chart stay where they are.
   * Marks the cells that are curved.
   *
   * @param is_strict Also check between the corners, and cells that were not
   *   split.
   * @return The cells that stay folded.
   */
  std::vector<std::size_t>
  untangle(SplitCells &split, const CurvedFaces &curved, bool is_strict);
} // namespace dealpw::internal

#endif
