// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <map>

#include "base/points.h"
#include "geometry/sloping_walls.h"

namespace dealpw::internal
{
  std::vector<SlopingWall>
  find_sloping_walls(const CoarseMesh &mesh,
                     const std::set<unsigned int> &walls)
  {
    const Box box = vertex_box(mesh);
    const std::vector<BoundaryFace> faces = boundary_faces(mesh);
    const auto normal_of = [](const BoundaryFace &face) {
      return to_point<3>(face.area) / to_point<3>(face.area).norm();
    };
    std::map<CoarseMesh::Corners, unsigned int> side_at_ridge;
    std::map<unsigned int, std::vector<const BoundaryFace *>> walls_at_vertex;
    const unsigned int n_ridges = 2 * (mesh.dimension - 1);
    for (const BoundaryFace &face : faces)
      if (walls.count(face.id) > 0)
        for (const unsigned int v : face.corners)
          walls_at_vertex[v].push_back(&face);
      else
        for (unsigned int side = 0; side < 2 * mesh.dimension; ++side)
          for (unsigned int r = 0;
               r < n_ridges && lies_on(mesh, face.corners, box, side);
               ++r)
            side_at_ridge[sorted(side_of(face.corners, r))] = side;

    // The facets of a pipe slope every way, though the pipe does not.
    const auto is_flat = [&](const BoundaryFace &face) {
      for (const unsigned int v : face.corners)
        for (const BoundaryFace *const other : walls_at_vertex[v])
          if (const double cosine = normal_of(face) * normal_of(*other);
              cosine > 0.7 && cosine < 1 - 1e-9)
            return false;
      return mesh.bulges.count(sorted(face.corners)) == 0;
    };
    std::vector<SlopingWall> found;
    for (const BoundaryFace &face : faces)
      for (unsigned int r = 0; r < n_ridges && walls.count(face.id) > 0; ++r)
        if (const auto ridge =
              side_at_ridge.find(sorted(side_of(face.corners, r)));
            ridge != side_at_ridge.end())
          {
            // A wall in the plane of the open side is a baffle.
            const unsigned int side = ridge->second;
            const double widening =
              (side % 2 == 0 ? 1 : -1) * normal_of(face)[side / 2];
            if (std::abs(widening) < 1e-6 || std::abs(widening) > 1 - 1e-6 ||
                !is_flat(face))
              continue;
            SlopingWall &wall =
              found.emplace_back(SlopingWall{mesh.vertices[ridge->first[0]],
                                             to_position<3>(normal_of(face)),
                                             widening,
                                             side});
            if (const unsigned int across = side < 2 ? 1 : 0,
                other = 2 * across + (wall.normal[across] > 0 ? 1 : 0);
                mesh.dimension == 2 && widening > 1e-4 &&
                lies_on(mesh, ridge->first, box, other))
              wall.other_side = other;
          }
    return found;
  }
} // namespace dealpw::internal
