// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "mesh/coarse_mesh.h"

namespace dealpw::internal
{
  namespace
  {
    using Corners = CoarseMesh::Corners;

    // The Jacobian at a corner over the lengths of its edges: in 2D a sine.
    double
    corner_shape(const CoarseMesh &mesh,
                 const Corners &corners,
                 const unsigned int corner)
    {
      std::array<Position, 3> e{};
      e[2][2] = 1;
      for (unsigned int i = 0; i < mesh.dimension; ++i)
        {
          for (unsigned int d = 0; d < 3; ++d)
            e[i][d] = mesh.vertices[corners[corner | 1U << i]][d] -
                      mesh.vertices[corners[corner & ~(1U << i)]][d];
          const double length = std::hypot(e[i][0], e[i][1], e[i][2]);
          for (double &component : e[i])
            component /= length;
        }
      return e[0][0] * (e[1][1] * e[2][2] - e[1][2] * e[2][1]) -
             e[0][1] * (e[1][0] * e[2][2] - e[1][2] * e[2][0]) +
             e[0][2] * (e[1][0] * e[2][1] - e[1][1] * e[2][0]);
    }


    void
    orient_cell(const CoarseMesh &mesh, CoarseMesh::Cell &cell)
    {
      Corners &corners = cell.corners;
      double sum = 0;
      for (unsigned int v = 0; v < corners.size(); ++v)
        sum += corner_shape(mesh, corners, v);
      if (sum < 0)
        for (unsigned int v = 0; v < corners.size(); v += 2)
          std::swap(corners[v], corners[v + 1]);

      // A straight angle, as Gmsh makes on a smooth boundary, is harmless.
      bool valid =
        std::abs(sum) > 1e-8 &&
        std::set<unsigned int>(corners.begin(), corners.end()).size() ==
          corners.size();
      for (unsigned int v = 0; v < corners.size(); ++v)
        valid = valid && corner_shape(mesh, corners, v) >
                           (cell.is_curved ? -0.7 : -1e-8);
      if (!valid)
        refuse("the cell at ",
               place_of(mesh, corners),
               " is degenerate, twisted or not convex");
    }


    // The corners in their order around the face, seen from outside the cell.
    // Its other cell must see them in reverse.
    Corners
    outward_cycle(const Corners &cell, const unsigned int side)
    {
      Corners cycle = side_of(cell, side);
      if (cycle.size() == 4)
        std::swap(cycle[2], cycle[3]);
      if ((side / 2 + side) % 2 == 0)
        std::reverse(cycle.begin(), cycle.end());
      return cycle;
    }


    bool
    face_each_other(Corners first, const Corners &second)
    {
      std::reverse(first.begin(), first.end());
      if (first.size() == 4)
        std::rotate(first.begin(),
                    std::find(first.begin(), first.end(), second[0]),
                    first.end());
      return first == second;
    }


  } // namespace


  Corners
  side_of(const Corners &corners, const unsigned int side)
  {
    Corners result;
    for (unsigned int v = 0; v < corners.size(); ++v)
      if ((v >> (side / 2) & 1U) == side % 2)
        result.push_back(corners[v]);
    return result;
  }


  std::string
  place_of(const CoarseMesh &mesh, const Corners &corners)
  {
    Position center{};
    for (const unsigned int v : corners)
      for (unsigned int d = 0; d < 3; ++d)
        center[d] += mesh.vertices[v][d] / static_cast<double>(corners.size());
    return describe(center, mesh.dimension);
  }


  Box
  vertex_box(const CoarseMesh &mesh)
  {
    const Position &first = mesh.vertices[mesh.cells[0].corners[0]];
    Box box{first, first};
    for (const CoarseMesh::Cell &cell : mesh.cells)
      for (const unsigned int v : cell.corners)
        for (unsigned int d = 0; d < mesh.dimension; ++d)
          {
            box.lower[d] = std::min(box.lower[d], mesh.vertices[v][d]);
            box.upper[d] = std::max(box.upper[d], mesh.vertices[v][d]);
          }
    return box;
  }


  std::vector<BoundaryFace>
  boundary_faces(const CoarseMesh &mesh)
  {
    std::vector<BoundaryFace> faces;
    for (const CoarseMesh::Cell &cell : mesh.cells)
      for (unsigned int side = 0; side < 2 * mesh.dimension; ++side)
        {
          const Corners corners = side_of(cell.corners, side);
          if (const auto found = mesh.boundary_ids.find(sorted(corners));
              found != mesh.boundary_ids.end())
            faces.push_back({corners,
                             found->second,
                             cell.material_id,
                             side == 1 || side == 2});
        }
    return faces;
  }


  bool
  lies_on(const CoarseMesh &mesh,
          const Corners &corners,
          const Box &box,
          const unsigned int side)
  {
    const unsigned int axis = side / 2;
    const double plane = (side % 2 == 0 ? box.lower : box.upper)[axis];
    return std::all_of(corners.begin(), corners.end(), [&](const auto v) {
      return std::abs(mesh.vertices[v][axis] - plane) <=
             1e-9 * (box.upper[axis] - box.lower[axis]);
    });
  }


  std::optional<unsigned int>
  find_id(const std::string &label, const Names &names)
  {
    if (const auto number = to_number(label); number && *number >= 0 &&
                                              *number < 0x1p31 &&
                                              *number == std::floor(*number))
      return static_cast<unsigned int>(*number);
    if (const auto found = names.find(label); found != names.end())
      return found->second;
    return {};
  }


  unsigned int
  require_id(const std::string &label,
             const Names &names,
             const std::set<unsigned int> &ids,
             const std::string &kind)
  {
    if (const auto id = find_id(label, names); id && ids.count(*id) > 0)
      return *id;
    std::string present;
    for (const unsigned int id : ids)
      {
        present += join(present.empty() ? "" : ", ", id);
        for (const auto &[name, named_id] : names)
          if (named_id == id)
            present += " (" + in_quotes(name) + ')';
        if (present.size() > 400)
          break;
      }
    refuse(
      "has no ", kind, " id ", in_quotes(label), "; its ids are ", present);
  }


  Corners
  sorted(Corners corners)
  {
    std::sort(corners.begin(), corners.end());
    return corners;
  }


  void
  check_and_orient(CoarseMesh &mesh)
  {
    // A face's cycle is cleared when its second cell is found.
    std::map<Corners, Corners> faces;
    for (CoarseMesh::Cell &cell : mesh.cells)
      {
        orient_cell(mesh, cell);
        for (unsigned int side = 0; side < 2 * mesh.dimension; ++side)
          {
            const Corners cycle = outward_cycle(cell.corners, side);
            const auto [face, is_new] = faces.try_emplace(sorted(cycle), cycle);
            if (is_new)
              continue;
            if (!face_each_other(face->second, cycle))
              refuse("cells overlap at the face at ", place_of(mesh, cycle));
            face->second.clear();
          }
      }

    std::map<Corners, unsigned int> ids;
    for (const auto &[corners, cycle] : faces)
      if (!cycle.empty())
        ids[corners] = mesh.boundary_ids[corners];
    mesh.boundary_ids = std::move(ids);
  }


  void
  refuse_cracks(const CoarseMesh &mesh, const std::set<unsigned int> &walls)
  {
    const Box box = vertex_box(mesh);
    std::map<std::set<std::array<long long, 3>>, unsigned int> ids;
    for (const auto &[corners, id] : mesh.boundary_ids)
      {
        std::set<std::array<long long, 3>> place;
        for (const unsigned int v : corners)
          {
            std::array<long long, 3> steps{};
            for (unsigned int d = 0; d < mesh.dimension; ++d)
              steps[d] =
                std::llround(1e8 * (mesh.vertices[v][d] - box.lower[d]) /
                             (box.upper[d] - box.lower[d]));
            place.insert(steps);
          }
        if (const auto [other, is_new] = ids.emplace(place, id);
            !is_new && walls.count(id) + walls.count(other->second) < 2)
          refuse("the cells at ",
                 place_of(mesh, corners),
                 " touch without sharing their nodes; merge the nodes (in "
                 "Gmsh, Coherence), or make both faces walls");
      }
  }
} // namespace dealpw::internal
