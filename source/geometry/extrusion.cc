// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/mesh.h>

#include <cmath>

#include "base/compat.h"
#include "base/points.h"
#include "geometry/extrusion.h"
#include "geometry/triangulations.h"
#include "problem/wall_law.h"

namespace dealpw::internal
{
  namespace
  {
    using Corners = CoarseMesh::Corners;

    /** Sweep some boundary faces along a direction. Their ids move to the far
     * end, unless `far_id` is given. */
    void
    extrude(CoarseMesh &mesh,
            const std::function<bool(const BoundaryFace &)> &is_base,
            const Position &direction,
            const std::vector<double> &levels,
            const std::optional<unsigned int> far_id,
            const std::function<void(std::size_t)> &check_n_cells)
    {
      const unsigned int n_ridges = 2 * (mesh.dimension - 1);
      const auto depth = static_cast<unsigned int>(levels.size() - 1);
      std::vector<BoundaryFace> bases;
      std::map<Corners, unsigned int> id_beyond_ridge;
      for (const BoundaryFace &face : boundary_faces(mesh))
        if (is_base(face))
          bases.push_back(face);
        else
          for (unsigned int ridge = 0; ridge < n_ridges; ++ridge)
            id_beyond_ridge[sorted(side_of(face.corners, ridge))] = face.id;
      check_n_cells(mesh.cells.size() + depth * bases.size());

      std::map<std::pair<unsigned int, unsigned int>, unsigned int> copies;
      const auto shifted = [&](Corners corners, const unsigned int layer) {
        for (unsigned int &v : corners)
          if (layer > 0)
            {
              const auto [copy, is_new] =
                copies.try_emplace({v, layer}, mesh.vertices.size());
              if (is_new)
                {
                  Position point = mesh.vertices[v];
                  for (unsigned int d = 0; d < 3; ++d)
                    point[d] += direction[d] * levels[layer];
                  mesh.vertices.push_back(point);
                }
              v = copy->second;
            }
        return corners;
      };
      const auto swept = [&](const Corners &base, const unsigned int layer) {
        Corners corners = shifted(base, layer);
        for (const unsigned int v : shifted(base, layer + 1))
          corners.push_back(v);
        return corners;
      };

      for (const BoundaryFace &base : bases)
        {
          mesh.boundary_ids[sorted(shifted(base.corners, depth))] =
            far_id.value_or(base.id);
          for (unsigned int layer = 0; layer < depth; ++layer)
            {
              mesh.cells.push_back(
                {swept(base.corners, layer), base.material_id});
              for (unsigned int r = 0; r < n_ridges; ++r)
                {
                  const Corners ridge = sorted(side_of(base.corners, r));
                  if (id_beyond_ridge.count(ridge) > 0)
                    mesh.boundary_ids[sorted(swept(ridge, layer))] =
                      id_beyond_ridge[ridge];
                }
            }
        }
      check_and_orient(mesh);
    }


    [[noreturn]] void
    refuse_layer(const CoarseMesh &mesh, const std::vector<BoundaryFace> &faces)
    {
      std::set<unsigned int> ids;
      std::vector<std::string> places;
      for (const BoundaryFace &face : faces)
        if (ids.insert(face.id).second && places.size() < 10)
          places.push_back(
            join("id ", face.id, " at ", place_of(mesh, face.corners)));
      refuse(
        "the absorbing layer needs the open boundary on the mesh's bounding "
        "box",
        mesh.dimension == 2 ?
          ", or on one convex curve in one material" :
          ", or on one convex surface of a mesh of tetrahedra (these must be "
          "below two wavelengths, and have no point source at the boundary and "
          "no sound-soft data at the layer, "
          "with the layer, the discretization and the solver at auto)",
        ", but these open faces are not: ",
        listed(places),
        ". Give those that are walls a condition: sound-soft, sound-hard or "
        "impedance. If all are open, extend the mesh. ",
        without_layer);
    }
  } // namespace


  std::vector<BoundaryFace>
  open_faces_inside_box(const CoarseMesh &mesh,
                        const std::set<unsigned int> &walls)
  {
    const Box box = vertex_box(mesh);
    std::vector<BoundaryFace> faces;
    for (const BoundaryFace &face : boundary_faces(mesh))
      {
        bool is_inside = walls.count(face.id) == 0;
        for (unsigned int side = 0; side < 2 * mesh.dimension; ++side)
          is_inside = is_inside && !lies_on(mesh, face.corners, box, side);
        if (is_inside)
          faces.push_back(face);
      }
    return faces;
  }


  bool
  has_too_few_arcs(const CoarseMesh &mesh, const std::set<unsigned int> &walls)
  {
    if (mesh.dimension != 2 || mesh.bulges.empty())
      return false;
    const std::vector<BoundaryFace> faces = open_faces_inside_box(mesh, walls);
    return !faces.empty() && faces.size() < 6 &&
           mesh.bulges.count(sorted(faces[0].corners)) > 0 &&
           !can_fill_to_box(mesh, walls);
  }


  LayerInterior
  extrude_open_boundary(CoarseMesh &mesh,
                        const std::set<unsigned int> &walls,
                        const unsigned int depth,
                        const std::function<void(std::size_t)> &check_n_cells,
                        const double grading,
                        const std::vector<SlopingWall> &sloping_walls)
  {
    Gap gap;
    if (const auto faces = open_faces_inside_box(mesh, walls); !faces.empty())
      if (gap = fill_to_box(mesh, walls);
          !gap || !open_faces_inside_box(mesh, walls).empty())
        refuse_layer(mesh, faces);
    const Box box = vertex_box(mesh);

    // The new cells are as deep as the open faces are wide, on average.
    double total_width = 0;
    double n_open = 0;
    unsigned int open_id = 0;
    for (const BoundaryFace &face : boundary_faces(mesh))
      if (walls.count(face.id) == 0)
        {
          const Position &a = mesh.vertices[face.corners.front()];
          const Position &b = mesh.vertices[face.corners.back()];
          total_width += std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) /
                         std::sqrt(mesh.dimension - 1);
          ++n_open;
          open_id = face.id;
        }
    if (n_open == 0)
      refuse("there is no open boundary to put the absorbing layer on");

    std::vector<double> levels{0};
    for (unsigned int layer = 0; layer < depth; ++layer)
      levels.push_back(levels.back() +
                       total_width / n_open * std::pow(grading, layer));
    for (unsigned int side = 0; side < 2 * mesh.dimension; ++side)
      {
        Position outwards{};
        outwards[side / 2] = side % 2 == 0 ? -1 : 1;
        const auto is_open = [&](const BoundaryFace &face) {
          return walls.count(face.id) == 0 &&
                 lies_on(mesh, face.corners, box, side);
        };
        extrude(mesh, is_open, outwards, levels, {}, check_n_cells);
      }

    // Such a wall now runs straight out. Sweeping that part along the wall
    // fills the angle between.
    for (const SlopingWall &wall : sloping_walls)
      if (wall.other_side)
        {
          const unsigned int a = wall.side / 2;
          const double sign = wall.side % 2 == 0 ? -1 : 1;
          const auto is_turned = [&](const BoundaryFace &face) {
            return sign * (point_in(mesh, face.corners)[a] - wall.place[a]) >
                     0 &&
                   mesh.vertices[face.corners[0]][1 - a] == wall.place[1 - a] &&
                   mesh.vertices[face.corners[1]][1 - a] == wall.place[1 - a];
          };
          Position along{};
          along[a] = sign * std::abs(wall.normal[1 - a]);
          along[1 - a] = std::copysign(wall.widening, wall.normal[1 - a]);
          extrude(mesh, is_turned, along, levels, open_id, check_n_cells);
        }
    return {box, gap, levels.back()};
  }
} // namespace dealpw::internal


namespace dealpw
{
  template <int dim>
  AbsorbingLayer<dim>
  add_absorbing_layer(const dealii::Triangulation<dim> &mesh,
                      const BoundaryConditions &conditions,
                      const unsigned int n_cells,
                      dealii::Triangulation<dim> &result)
  {
    using namespace internal;
    CoarseMesh extended;
    Box box;
    fail_together(compat::communicator_of(result), [&] {
      if (n_cells == 0 || result.n_levels() > 0)
        refuse("add_absorbing_layer() needs a depth of at least one cell, and "
               "an empty triangulation for its result.");
      extended = to_coarse_mesh(mesh);
      const auto no_limit = [](std::size_t /*n_cells*/) {};
      box =
        extrude_open_boundary(extended, wall_ids(conditions), n_cells, no_limit)
          .box;
    });
    create_triangulation(extended, mesh, result);
    return {dealii::BoundingBox<dim>(
      {to_point<dim>(box.lower), to_point<dim>(box.upper)})};
  }


  template AbsorbingLayer<2>
  add_absorbing_layer(const dealii::Triangulation<2> &,
                      const BoundaryConditions &,
                      unsigned int,
                      dealii::Triangulation<2> &);
  template AbsorbingLayer<3>
  add_absorbing_layer(const dealii::Triangulation<3> &,
                      const BoundaryConditions &,
                      unsigned int,
                      dealii::Triangulation<3> &);
} // namespace dealpw
