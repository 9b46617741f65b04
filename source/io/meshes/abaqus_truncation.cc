// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "base/text.h"
#include "io/meshes/abaqus_syntax.h"

namespace dealpw::internal::abaqus
{
  namespace
  {
    /** Whether the free sides enclose a place for exactly one more triangle or
     * tetrahedron. */
    bool
    lacks_simplex(const ElementMesh &mesh,
                  const std::set<CoarseMesh::Corners> &sides)
    {
      const unsigned int dimension = mesh.dimension();
      std::map<CoarseMesh::Corners, std::vector<unsigned int>> tips_of_ridge;
      std::map<CoarseMesh::Corners, unsigned int> n_pairs;
      for (const CoarseMesh::Corners &side : sides)
        for (long v = 0; side.size() == dimension && v < dimension; ++v)
          {
            CoarseMesh::Corners ridge = side;
            ridge.erase(ridge.begin() + v);
            std::vector<unsigned int> &tips = tips_of_ridge[ridge];
            for (std::size_t i = 0; i < std::min<std::size_t>(tips.size(), 8);
                 ++i)
              {
                CoarseMesh::Corners simplex = side;
                simplex.push_back(tips[i]);
                ++n_pairs[sorted(simplex)];
              }
            tips.push_back(side[v]);
          }
      for (const Element &element : mesh.elements)
        n_pairs.erase(sorted(element.corners()));
      return std::any_of(n_pairs.begin(),
                         n_pairs.end(),
                         [&](const auto &entry) {
                           return 2 * entry.second ==
                                  dimension * (dimension + 1);
                         });
    }
  } // namespace


  void
  refuse_if_cut(const ElementMesh &mesh, const bool is_from_gmsh)
  {
    mesh.refuse_loose_faces();
    std::set<CoarseMesh::Corners> sides = mesh.free_sides();
    bool uses_last_node = false;
    for (const Element &element : mesh.elements)
      {
        sides.erase(sorted(element.corners()));
        uses_last_node |= std::count(element.nodes.begin(),
                                     element.nodes.end(),
                                     mesh.nodes.size() - 1) > 0;
      }

    // Gmsh writes either all faces of the boundary, or sets after the
    // elements.
    if (!sides.empty() && (is_from_gmsh || lacks_simplex(mesh, sides) ||
                           (!uses_last_node && mesh.elements.size() > 1)))
      refuse("ends among its elements, and some seem to be missing; is the "
             "file truncated? If it is whole, add the line *END");
  }
} // namespace dealpw::internal::abaqus
