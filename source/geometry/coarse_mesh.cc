// SPDX-License-Identifier: LGPL-2.1-or-later

#include <boost/functional/hash.hpp>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/points.h"
#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  namespace
  {
    using Corners = CoarseMesh::Corners;

    dealii::Tensor<1, 3>
    chord_of(const CoarseMesh &mesh,
             const unsigned int from,
             const unsigned int to)
    {
      return to_point<3>(mesh.vertices[to]) - to_point<3>(mesh.vertices[from]);
    }


    // The Jacobian at a corner over the lengths of its edges: in 2D a sine.
    double
    scaled_jacobian(const CoarseMesh &mesh,
                    const Corners &corners,
                    const unsigned int corner)
    {
      dealii::Tensor<2, 3> edges;
      edges[2][2] = 1;
      for (unsigned int d = 0; d < mesh.dimension; ++d)
        {
          edges[d] = chord_of(mesh,
                              corners[corner & ~(1U << d)],
                              corners[corner | 1U << d]);
          edges[d] *= 1 / edges[d].norm();
        }
      return dealii::determinant(edges);
    }


    void
    orient_cell(const CoarseMesh &mesh, CoarseMesh::Cell &cell)
    {
      Corners &corners = cell.corners;
      double sum = 0;
      for (unsigned int v = 0; v < corners.size(); ++v)
        sum += scaled_jacobian(mesh, corners, v);
      if (sum < 0)
        for (unsigned int v = 0; v < corners.size(); v += 2)
          std::swap(corners[v], corners[v + 1]);

      // A straight angle, as Gmsh makes on a smooth boundary, is harmless.
      bool valid =
        std::abs(sum) > 1e-8 &&
        std::set<unsigned int>(corners.begin(), corners.end()).size() ==
          corners.size();
      for (unsigned int v = 0; v < corners.size(); ++v)
        valid = valid && scaled_jacobian(mesh, corners, v) >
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


    Position
    area_vector(const CoarseMesh &mesh, const Corners &cycle)
    {
      const auto up = dealii::Point<3>::unit_vector(2);
      return to_position<3>(
        mesh.dimension == 2 ?
          dealii::cross_product_3d(chord_of(mesh, cycle[0], cycle[1]), up) :
          dealii::cross_product_3d(chord_of(mesh, cycle[0], cycle[2]),
                                   chord_of(mesh, cycle[1], cycle[3])) /
            2);
    }


    std::optional<unsigned int>
    spelled_id(const std::string &label)
    {
      const std::optional<double> number = to_number(label);
      if (number && *number >= 0 && *number < 0x1p31 &&
          *number == std::floor(*number))
        return static_cast<unsigned int>(*number);
      return {};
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


  Position
  point_in(const CoarseMesh &mesh, const Corners &corners, const Position &unit)
  {
    // Differences keep the digits of a mesh that is far from the origin.
    dealii::Tensor<1, 3> offset;
    for (unsigned int v = 1; v < corners.size(); ++v)
      {
        double weight = 1;
        for (unsigned int a = 0; 1U << a < corners.size(); ++a)
          weight *= (v >> a & 1U) == 1 ? unit[a] : 1 - unit[a];
        offset += weight * chord_of(mesh, corners[0], corners[v]);
      }
    return to_position<3>(to_point<3>(mesh.vertices[corners[0]]) + offset);
  }


  std::string
  place_of(const CoarseMesh &mesh, const Corners &corners)
  {
    return describe(point_in(mesh, corners), mesh.dimension);
  }


  Box
  vertex_box(const CoarseMesh &mesh)
  {
    const Position &first = mesh.vertices[mesh.cells[0].corners[0]];
    Box box{first, first};
    const auto include = [&](const Position &point) {
      for (unsigned int d = 0; d < mesh.dimension; ++d)
        {
          box.lower[d] = std::min(box.lower[d], point[d]);
          box.upper[d] = std::max(box.upper[d], point[d]);
        }
    };
    for (const CoarseMesh::Cell &cell : mesh.cells)
      for (const unsigned int v : cell.corners)
        include(mesh.vertices[v]);
    for (const auto &[face, points] : mesh.bulges)
      std::for_each(points.begin(), points.end(), include);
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
            faces.push_back(
              {corners,
               found->second,
               cell.material_id,
               side == 1 || side == 2,
               static_cast<std::size_t>(&cell - mesh.cells.data()),
               area_vector(mesh, outward_cycle(cell.corners, side))});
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
    const auto is_in_plane = [&](const Position &point) {
      return std::abs(point[axis] - plane) <=
             1e-9 * (box.upper[axis] - box.lower[axis]);
    };
    if (!std::all_of(corners.begin(), corners.end(), [&](const auto v) {
          return is_in_plane(mesh.vertices[v]);
        }))
      return false;
    const auto bulge = mesh.bulges.find(sorted(corners));
    return bulge == mesh.bulges.end() ||
           std::all_of(bulge->second.begin(), bulge->second.end(), is_in_plane);
  }


  std::optional<unsigned int>
  find_id(const std::string &label, const Names &names)
  {
    if (const auto found = names.find(label); found != names.end())
      return found->second;
    std::set<unsigned int> ids;
    for (const auto &[name, id] : names)
      if (lower_case(name) == lower_case(label))
        ids.insert(id);
    return ids.size() == 1 ? *ids.begin() : spelled_id(label);
  }


  std::vector<std::string>
  labels_in(const std::string &list, const Names &names)
  {
    if (names.count(list) > 0)
      return {list};
    std::vector<std::string> labels = split(list, ',');
    std::transform(labels.begin(), labels.end(), labels.begin(), unquoted);
    return labels;
  }


  std::string
  describe_id(const unsigned int id, const Names &names)
  {
    std::string text = std::to_string(id);
    for (const auto &[name, named_id] : names)
      if (named_id == id)
        text += " (" + in_quotes(name) + ')';
    return text;
  }


  unsigned int
  require_id(const std::string &label,
             const Names &names,
             const std::set<unsigned int> &ids,
             const std::string &kind)
  {
    const std::optional<unsigned int> found = find_id(label, names);
    if (const auto number = spelled_id(label);
        number && number != found && ids.count(*number) > 0)
      refuse(in_quotes(label),
             " is both the name of one group and the ",
             kind,
             " id of another; rename the group");
    if (found && ids.count(*found) > 0)
      return *found;
    std::string present;
    for (const unsigned int id : ids)
      {
        present += (present.empty() ? "" : ", ") + describe_id(id, names);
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
    std::unordered_map<Corners, Corners, boost::hash<Corners>> faces;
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


} // namespace dealpw::internal
