// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_curved_faces_h
#define dealpw_geometry_curved_faces_h

#include "geometry/face_chart.h"
#include "geometry/recover_curves.h"

namespace dealpw::internal
{
  /** The charts of the curved faces of a mesh file's cells. */
  class CurvedFaces
  {
  public:
    CurvedFaces() = default;

    /**
     * Faces on the boundary or between `material_ids` get a chart if their
     * nodes curve them, if they are `recovered`, or if they follow one of the
     * `spheres`. Other faces get one only for a curved edge that those lack.
     */
    CurvedFaces(const std::vector<Element> &cells,
                const std::vector<unsigned int> &material_ids,
                const std::vector<Position> &nodes,
                const std::vector<Sphere> &spheres,
                const RecoveredFaces &recovered);

    /** The index of the chart that has all these corners, if any. */
    std::optional<unsigned int>
    find(const CoarseMesh::Corners &corners) const;

    /** Where several share an edge, the first decides its shape. */
    std::vector<FaceChart> charts;

  private:
    void
    add(FaceChart chart);

    std::unordered_map<unsigned int, std::vector<unsigned int>> charts_at_node;
  };
} // namespace dealpw::internal

#endif
