// SPDX-License-Identifier: LGPL-2.1-or-later

#include <boost/pending/disjoint_sets.hpp>

#include "base/points.h"
#include "geometry/domain.h"
#include "geometry/surfaces/body_geometry.h"
#include "geometry/unlisted_faces.h"

namespace dealpw::internal
{
  template <int dim>
  UnlistedFaces<dim>::UnlistedFaces(dealii::Triangulation<dim> &triangulation,
                                    CoarseMesh &mesh,
                                    BoundaryConditions &conditions)
    : triangulation(triangulation)
    , mesh(mesh)
    , conditions(conditions)
  {
    const std::set<unsigned int> walls = wall_ids(conditions);
    for (const BoundaryFace &face : boundary_faces(mesh))
      if (walls.count(face.id) == 0)
        faces.push_back(face);
  }


  template <int dim>
  std::set<CoarseMesh::Corners>
  UnlistedFaces<dim>::faces_of_holes() const
  {
    const std::vector<BoundaryFace> all = boundary_faces(mesh);
    boost::disjoint_sets_with_storage<> shells(all.size());
    std::map<CoarseMesh::Corners, std::size_t> face_at_ridge;
    for (std::size_t f = 0; f < all.size(); ++f)
      for (unsigned int ridge = 0; ridge < 2 * (dim - 1); ++ridge)
        shells.union_set(
          f,
          face_at_ridge.try_emplace(sorted(side_of(all[f].corners, ridge)), f)
            .first->second);

    // The normals of a hole point into it, so that it encloses a negative
    // volume.
    std::vector<double> volumes(all.size());
    for (std::size_t f = 0; f < all.size(); ++f)
      {
        const std::size_t shell = shells.find_set(f);
        volumes[shell] += to_point<dim>(all[f].area) *
                          (to_point<dim>(point_in(mesh, all[f].corners)) -
                           to_point<dim>(point_in(mesh, all[shell].corners)));
      }
    std::set<CoarseMesh::Corners> holes;
    for (std::size_t f = 0; f < all.size(); ++f)
      if (volumes[shells.find_set(f)] <= 0)
        holes.insert(sorted(all[f].corners));
    return holes;
  }


  template <int dim>
  std::vector<ClosedHole>
  UnlistedFaces<dim>::close_holes(const std::set<unsigned int> &open_ids,
                                  const Predicate &has_data)
  {
    const std::set<CoarseMesh::Corners> holes = faces_of_holes();
    std::map<unsigned int, std::vector<BoundaryFace>> holes_by_id;
    std::set<unsigned int> outer_ids;
    for (const BoundaryFace &face : std::exchange(faces, {}))
      if (holes.count(sorted(face.corners)) > 0)
        holes_by_id[face.id].push_back(face);
      else
        outer_ids.insert(faces.emplace_back(face).id);

    // Ids from files are below 2^31.
    unsigned int next_id = 1U << 31;
    std::vector<ClosedHole> closed;
    for (const auto &[id, own] : holes_by_id)
      {
        const bool is_shared = outer_ids.count(id) > 0;
        if ((open_ids.count(id) > 0 && !is_shared) ||
            (has_data && any_point_of(own, has_data)))
          {
            faces.insert(faces.end(), own.begin(), own.end());
            continue;
          }
        closed.push_back(
          {is_shared ? next_id++ : id, id, place_of(mesh, own[0].corners)});
        conditions[closed.back().id] = {BoundaryCondition::sound_hard};
        for (const BoundaryFace &face : own)
          mesh.boundary_ids[sorted(face.corners)] = closed.back().id;
      }

    for (const auto &face : triangulation.active_face_iterators())
      if (face->at_boundary())
        {
          CoarseMesh::Corners corners;
          for (const unsigned int v : face->vertex_indices())
            corners.push_back(face->vertex_index(v));
          face->set_boundary_id(mesh.boundary_ids.at(sorted(corners)));
        }
    return closed;
  }


  template <int dim>
  bool
  UnlistedFaces<dim>::any_point(const Predicate &holds) const
  {
    return any_point_of(faces, holds);
  }


  template <int dim>
  bool
  UnlistedFaces<dim>::any_point_of(const std::vector<BoundaryFace> &some,
                                   const Predicate &holds) const
  {
    // The points are spread evenly over the area, and on no grid that the data
    // may have.
    constexpr double n_points = 20000;
    double area = 0;
    for (const BoundaryFace &face : some)
      area += to_point<dim>(face.area).norm();
    for (const BoundaryFace &face : some)
      {
        const dealii::Tensor<1, dim> own = to_point<dim>(face.area);
        for (unsigned int i = 0; i < 2 + n_points * own.norm() / area; ++i)
          {
            const Position unit{{std::fmod(0.5 + i * std::sqrt(2.), 1.),
                                 std::fmod(0.5 + i * std::sqrt(3.), 1.),
                                 0}};
            if (holds({to_point<dim>(point_in(mesh, face.corners, unit)),
                       own / own.norm(),
                       0,
                       face.id},
                      face.material_id))
              return true;
          }
      }
    return false;
  }


  template <int dim>
  bool
  UnlistedFaces<dim>::has_fluid_beyond(
    const std::optional<Bodies<dim>> &bodies) const
  {
    if (!bodies || !bodies->geometry().has_fluid_inside)
      return !faces.empty();
    return any_point(
      [&](const BoundaryPoint<dim> &point, unsigned int /*material*/) {
        const dealii::Point<dim> beyond =
          point.position + 1e-5 * bodies->geometry().diameter * point.normal;
        return bodies->geometry().bounds.point_inside(beyond) &&
               !bodies->contains(beyond);
      });
  }


  template <int dim>
  void
  silence(const std::set<unsigned int> &ids, Excitation<dim> &excitation)
  {
    if (excitation.boundary_data && !ids.empty())
      excitation.boundary_data = [ids, data = excitation.boundary_data](
                                   const BoundaryPoint<dim> &point) {
        return ids.count(point.boundary_id) > 0 ? Complex() : data(point);
      };
  }


  template class UnlistedFaces<2>;
  template class UnlistedFaces<3>;
  template void
  silence(const std::set<unsigned int> &, Excitation<2> &);
  template void
  silence(const std::set<unsigned int> &, Excitation<3> &);
} // namespace dealpw::internal
