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

    /** The same for what some vertices span, sorted. */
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
} // namespace dealpw::internal

#endif
