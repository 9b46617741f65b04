// SPDX-License-Identifier: LGPL-2.1-or-later

#include <boost/pending/disjoint_sets.hpp>

#include "base/points.h"
#include "geometry/box_tree.h"
#include "geometry/contacts.h"

namespace dealpw::internal
{
  namespace
  {
    /** Whether the point is in the cell, by Newton's method on the multilinear
     * map. */
    bool
    cell_contains(const CoarseMesh &mesh,
                  const CoarseMesh::Corners &corners,
                  const dealii::Point<3> &point)
    {
      dealii::Point<3> unit(0.5, 0.5, 0.5);
      const auto mapped = [&](const dealii::Point<3> &x) {
        return to_point<3>(point_in(mesh, corners, to_position<3>(x)));
      };
      for (unsigned int step = 0; step < 12; ++step)
        {
          const dealii::Point<3> here = mapped(unit);
          dealii::Tensor<2, 3> tangents;
          for (unsigned int a = 0; a < 3; ++a)
            tangents[a] =
              a < mesh.dimension ?
                mapped(unit + dealii::Point<3>::unit_vector(a)) - here :
                dealii::Tensor<1, 3>(dealii::Point<3>::unit_vector(a));
          if (determinant(tangents) == 0)
            return false;
          const dealii::Tensor<1, 3> change = (point - here) * invert(tangents);
          unit += change;
          const double reach = std::max({std::abs(unit[0] - 0.5),
                                         std::abs(unit[1] - 0.5),
                                         std::abs(unit[2] - 0.5)});
          if (change.norm() < 1e-7 || !(reach < 5))
            return reach < 0.5 + 1e-7;
        }
      return false;
    }


    /** Two faces with the same key are at the same place. */
    std::set<std::array<long long, 3>>
    key_of_place(const CoarseMesh &mesh,
                 const Box &box,
                 const CoarseMesh::Corners &corners)
    {
      std::set<std::array<long long, 3>> key;
      for (const unsigned int v : corners)
        {
          std::array<long long, 3> steps{};
          for (unsigned int d = 0; d < mesh.dimension; ++d)
            steps[d] = std::llround(1e8 * (mesh.vertices[v][d] - box.lower[d]) /
                                    (box.upper[d] - box.lower[d]));
          key.insert(steps);
        }
      return key;
    }
  } // namespace


  void
  check_contacts(const CoarseMesh &mesh,
                 const std::optional<std::set<unsigned int>> &walls)
  {
    boost::disjoint_sets_with_storage<> parts(mesh.vertices.size());
    for (const CoarseMesh::Cell &cell : mesh.cells)
      for (const unsigned int v : cell.corners)
        parts.union_set(cell.corners[0], v);
    const auto are_joined = [&](const std::size_t a, const std::size_t b) {
      return parts.find_set(mesh.cells[a].corners[0]) ==
             parts.find_set(mesh.cells[b].corners[0]);
    };

    // Another cell that contains the point just outside (side = 1) or inside
    // (side = -1) the center of a face.
    const std::vector<dealii::Point<3>> points = to_points<3>(mesh.vertices);
    const BoxTree<3> tree(mesh.cells.size(), [&](const unsigned int c) {
      return bounds_of(points, mesh.cells[c].corners);
    });
    const auto cell_beside =
      [&](const BoundaryFace &face,
          const double side) -> std::optional<std::size_t> {
      const CoarseMesh::Cell &own = mesh.cells[face.cell];
      const auto center = to_point<3>(point_in(mesh, face.corners));
      const dealii::Point<3> point =
        center +
        1e-4 * side * (center - to_point<3>(point_in(mesh, own.corners)));
      for (const unsigned int c : tree.find(box_around(point)))
        {
          // The chords of a curved wall may cut through it, if it is thin.
          const bool is_unsure = (own.is_curved || mesh.cells[c].is_curved) &&
                                 are_joined(c, face.cell);
          if (c != face.cell && !is_unsure &&
              cell_contains(mesh, mesh.cells[c].corners, point))
            return c;
        }
      return {};
    };

    const std::vector<BoundaryFace> faces = boundary_faces(mesh);
    const Box box = vertex_box(mesh);
    std::map<std::set<std::array<long long, 3>>,
             std::vector<const BoundaryFace *>>
      by_place;
    for (const BoundaryFace &face : faces)
      {
        by_place[key_of_place(mesh, box, face.corners)].push_back(&face);
        if (cell_beside(face, -1))
          refuse("parts of the mesh overlap at ",
                 place_of(mesh, face.corners),
                 "; cut one out of the other (in Gmsh, Coherence or "
                 "BooleanFragments)");
      }

    for (const auto &[key, twins] : by_place)
      for (const BoundaryFace *const face : twins)
        {
          const std::optional<std::size_t> other =
            twins.size() > 1 ? twins[face == twins[0] ? 1 : 0]->cell :
                               cell_beside(*face, 1);
          if (!other)
            continue;

          // The faces on the two sides of a screen need not match, but then a
          // group must say that the screen is meant.
          const bool is_in_one_part = are_joined(face->cell, *other);
          if (!is_in_one_part || (twins.size() == 1 && face->id == 0) ||
              (walls && walls->count(face->id) == 0))
            refuse("the cells at ",
                   place_of(mesh, face->corners),
                   " touch without sharing their nodes; merge the nodes (in "
                   "Gmsh, Coherence)",
                   is_in_one_part ?
                     ", or for a thin screen put both sides into "
                     "groups and make them walls" :
                     "");
        }
  }
} // namespace dealpw::internal
