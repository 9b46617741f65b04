// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

#include <boost/functional/hash.hpp>

#include <unordered_map>

#include "base/points.h"
#include "geometry/chart_manifold.h"
#include "geometry/face_chart.h"
#include "geometry/triangulations.h"

namespace dealpw::internal
{
  namespace
  {
    using dealii::numbers::flat_manifold_id;

    template <typename Iterator>
    CoarseMesh::Corners
    corners_of(const Iterator &object)
    {
      CoarseMesh::Corners corners;
      for (const unsigned int v : object->vertex_indices())
        corners.push_back(object->vertex_index(v));
      return corners;
    }


    // Visit each active cell, its faces and its lines.
    template <int dim, typename Visitor>
    void
    visit_objects(const dealii::Triangulation<dim> &triangulation,
                  const Visitor &visit)
    {
      for (const auto &cell : triangulation.active_cell_iterators())
        {
          visit(cell);
          for (const auto &face : cell->face_iterators())
            visit(face);
          if constexpr (dim == 3)
            for (const unsigned int line : cell->line_indices())
              visit(cell->line(line));
        }
    }
  } // namespace


  template <int dim>
  CoarseMesh
  to_coarse_mesh(const dealii::Triangulation<dim> &triangulation)
  {
    CoarseMesh mesh;
    mesh.dimension = dim;
    for (const dealii::Point<dim> &vertex : triangulation.get_vertices())
      mesh.vertices.push_back(to_position<dim>(vertex));
    for (const auto &cell : triangulation.active_cell_iterators())
      {
        if (cell->level() + 1U != triangulation.n_levels())
          refuse("the coarse mesh must not have hanging nodes");
        mesh.cells.push_back({corners_of(cell), cell->material_id()});
        for (const unsigned int l : cell->line_indices())
          mesh.cells.back().is_curved |=
            cell->line(l)->manifold_id() != flat_manifold_id;
        for (const auto &face : cell->face_iterators())
          if (face->at_boundary())
            {
              const CoarseMesh::Corners key = sorted(corners_of(face));
              mesh.boundary_ids[key] = face->boundary_id();
              const auto add_bulge = [&](const auto &line) {
                if (line->manifold_id() != flat_manifold_id)
                  if (const dealii::Point<dim> middle = line->center(true);
                      middle.distance(line->center()) > 1e-6 * line->diameter())
                    mesh.bulges[key].push_back(to_position<dim>(middle));
              };
              if constexpr (dim == 2)
                add_bulge(face);
              else
                for (const unsigned int l : face->line_indices())
                  add_bulge(face->line(l));
            }
      }
    check_and_orient(mesh);
    return mesh;
  }


  template <int dim>
  std::vector<unsigned int>
  create_triangulation(const CoarseMesh &mesh,
                       const dealii::Triangulation<dim> &curved,
                       dealii::Triangulation<dim> &triangulation)
  {
    std::vector<dealii::CellData<dim>> cells(mesh.cells.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        cells[c].vertices.assign(mesh.cells[c].corners.begin(),
                                 mesh.cells[c].corners.end());
        cells[c].material_id = mesh.cells[c].material_id;
      }
    dealii::GridTools::consistently_order_cells(cells);

    // p4est wants every vertex in use. `numbers` leads back to the mesh's.
    std::vector<dealii::Point<dim>> vertices;
    std::vector<unsigned int> numbers;
    std::vector<std::optional<unsigned int>> renumbered(mesh.vertices.size());
    for (dealii::CellData<dim> &cell : cells)
      for (unsigned int &v : cell.vertices)
        {
          if (!renumbered[v])
            {
              renumbered[v] = vertices.size();
              vertices.push_back(to_point<dim>(mesh.vertices[v]));
              numbers.push_back(v);
            }
          v = renumbered[v].value_or(0);
        }
    triangulation.create_triangulation(vertices, cells, {});
    const auto key_of = [&](const auto &object) {
      CoarseMesh::Corners corners = corners_of(object);
      for (unsigned int &v : corners)
        v = numbers[v];
      return sorted(corners);
    };

    for (const auto &face : triangulation.active_face_iterators())
      if (face->at_boundary())
        face->set_boundary_id(mesh.boundary_ids.at(key_of(face)));
    if (curved.n_levels() == 0)
      return numbers;

    std::unordered_map<CoarseMesh::Corners,
                       dealii::types::manifold_id,
                       boost::hash<CoarseMesh::Corners>>
      manifold_ids;
    std::set<dealii::types::manifold_id> used_ids;
    visit_objects(curved, [&](const auto &object) {
      if (object->manifold_id() != flat_manifold_id)
        {
          manifold_ids[sorted(corners_of(object))] = object->manifold_id();
          used_ids.insert(object->manifold_id());
        }
    });
    visit_objects(triangulation, [&](const auto &object) {
      if (const auto id = manifold_ids.find(key_of(object));
          id != manifold_ids.end())
        object->set_manifold_id(id->second);
    });

    for (const auto id : used_ids)
      triangulation.set_manifold(id, curved.get_manifold(id));
    rebind_transfinite_manifolds(triangulation);
    return numbers;
  }


  template <int dim>
  void
  rebind_transfinite_manifolds(dealii::Triangulation<dim> &triangulation)
  {
    using Transfinite = dealii::TransfiniteInterpolationManifold<dim>;
    for (const auto id : triangulation.get_manifold_ids())
      if (id != flat_manifold_id &&
          dynamic_cast<const Transfinite *>(&triangulation.get_manifold(id)))
        {
          Transfinite manifold;
          manifold.initialize(triangulation);
          triangulation.set_manifold(id, manifold);
        }
  }


  template <int dim>
  double
  total_turning(const dealii::Triangulation<dim> &triangulation)
  {
    double sum = 0;
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (const auto face = cell->face(f);
            face->manifold_id() != flat_manifold_id &&
            (face->at_boundary() ||
             cell->neighbor(f)->material_id() < cell->material_id()))
          sum += std::pow(8 * face->center(true).distance(face->center()) /
                            face->diameter(),
                          dim - 1);
    return sum;
  }


  template <int dim>
  unsigned int
  mapping_degree_for(const dealii::Triangulation<dim> &triangulation)
  {
    constexpr unsigned int for_any_curve = dim == 2 ? 6 : 4;
    unsigned int degree = 1;
    visit_objects(triangulation, [&](const auto &object) {
      if (object->manifold_id() == flat_manifold_id)
        return;
      const FaceChart *const chart = chart_of(object->get_manifold());
      degree = std::max(degree,
                        chart != nullptr && !chart->sphere ? chart->type.order :
                                                             for_any_curve);
    });
    return degree;
  }


  template CoarseMesh
  to_coarse_mesh(const dealii::Triangulation<2> &);
  template CoarseMesh
  to_coarse_mesh(const dealii::Triangulation<3> &);
  template std::vector<unsigned int>
  create_triangulation(const CoarseMesh &,
                       const dealii::Triangulation<2> &,
                       dealii::Triangulation<2> &);
  template std::vector<unsigned int>
  create_triangulation(const CoarseMesh &,
                       const dealii::Triangulation<3> &,
                       dealii::Triangulation<3> &);
  template void
  rebind_transfinite_manifolds(dealii::Triangulation<2> &);
  template void
  rebind_transfinite_manifolds(dealii::Triangulation<3> &);
  template double
  total_turning(const dealii::Triangulation<2> &);
  template double
  total_turning(const dealii::Triangulation<3> &);
  template unsigned int
  mapping_degree_for(const dealii::Triangulation<2> &);
  template unsigned int
  mapping_degree_for(const dealii::Triangulation<3> &);
} // namespace dealpw::internal
