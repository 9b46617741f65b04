// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <complex>

#include "geometry/fill_to_box.h"

namespace dealpw::internal
{
  namespace
  {
    using PlanePoint = std::complex<double>;

    class BoxFiller
    {
    public:
      BoxFiller(const CoarseMesh &mesh, const std::set<unsigned int> &walls)
        : mesh(mesh)
        , box(vertex_box(mesh))
      {
        for (const BoundaryFace &face : boundary_faces(mesh))
          (walls.count(face.id) == 0 ? open : closed).push_back(face);
        for (const BoundaryFace &face : open)
          {
            width += std::abs(at(face.corners[1]) - at(face.corners[0])) /
                     static_cast<double>(open.size());
            for (const unsigned int v : face.corners)
              {
                ++n_open_faces[v];
                center += at(v) / (2. * static_cast<double>(open.size()));
              }
          }
        can_fill = find_ends() && is_star_shaped();
      }

      bool can_fill = false;

      /** Each face of the curve counts as the arc through its ends and its
       * middle. */
      Gap
      gap() const
      {
        std::vector<std::array<PlanePoint, 3>> arcs;
        for (const BoundaryFace &face : open)
          {
            const auto bulge = mesh.bulges.find(sorted(face.corners));
            const Position middle = bulge == mesh.bulges.end() ?
                                      point_in(mesh, face.corners) :
                                      bulge->second[0];
            const unsigned int first = face.is_counterclockwise ? 0 : 1;
            arcs.push_back({{at(face.corners[first]) - center,
                             PlanePoint(middle[0], middle[1]) - center,
                             at(face.corners[1 - first]) - center}});
          }
        return [arcs, origin = center](const Position &point) {
          const PlanePoint x = PlanePoint(point[0], point[1]) - origin;
          for (const auto &[a, middle, b] : arcs)
            if (const PlanePoint from_a = x * std::conj(a),
                to_b = b * std::conj(x);
                from_a.imag() >= -1e-9 * std::abs(from_a.real()) &&
                to_b.imag() >= -1e-9 * std::abs(to_b.real()) &&
                ((a + b) * std::conj(x)).real() > 0)
              // All points of an arc see its chord under one angle.
              return std::arg((b - x) / (x - a)) >
                     std::arg((b - middle) / (middle - a)) + 1e-9;
          return false;
        };
      }

      CoarseMesh
      filled_mesh()
      {
        CoarseMesh filled = mesh;
        for (unsigned int side = 0; side < 4; ++side)
          if (!is_wall[side])
            (side % 2 == 0 ? box.lower : box.upper)[side / 2] +=
              side % 2 == 0 ? -width : width;
        const std::map<unsigned int, PlanePoint> targets = find_targets();

        double widest = 0;
        for (const auto &[v, target] : targets)
          widest = std::max(widest, std::abs(target - at(v)));
        const auto n_rings = static_cast<unsigned int>(
          std::min(std::ceil(widest / width / 1.5), 100.));

        std::map<unsigned int, CoarseMesh::Corners> rays;
        for (const auto &[v, target] : targets)
          {
            rays[v] = {v};
            for (unsigned int ring = 1; ring <= n_rings; ++ring)
              {
                const PlanePoint point =
                  target + (at(v) - target) * (1 - 1. * ring / n_rings);
                rays[v].push_back(filled.vertices.size());
                filled.vertices.push_back({{point.real(), point.imag(), 0}});
              }
          }

        for (const BoundaryFace &face : open)
          {
            const CoarseMesh::Corners &a = rays[face.corners[0]];
            const CoarseMesh::Corners &b = rays[face.corners[1]];
            for (unsigned int i = 0; i < n_rings; ++i)
              filled.cells.push_back(
                {{a[i], b[i], a[i + 1], b[i + 1]}, face.material_id});
            filled.boundary_ids[sorted({a.back(), b.back()})] = face.id;
          }
        for (const auto &[v, id] : wall_at_end)
          for (unsigned int i = 0; i < n_rings; ++i)
            filled.boundary_ids[sorted({rays[v][i], rays[v][i + 1]})] = id;
        check_and_orient(filled);
        return filled;
      }

    private:
      /** Find the walls at the curve's ends, and put the center on them. */
      bool
      find_ends()
      {
        for (const BoundaryFace &wall : closed)
          for (const unsigned int v : wall.corners)
            if (const auto count = n_open_faces.find(v);
                count != n_open_faces.end())
              {
                unsigned int side = 0;
                while (side < 4 && !lies_on(mesh, wall.corners, box, side))
                  ++side;
                if (count->second != 1 || side == 4 || is_wall[side ^ 1U])
                  return false;
                is_wall[side] = true;
                wall_at_end[v] = wall.id;
                side < 2 ? center.real(plane(side)) : center.imag(plane(side));
              }
        return wall_at_end.size() <= 2;
      }

      /** Whether the rays from the center cross the curve once, outwards. */
      bool
      is_star_shaped() const
      {
        double total = 0;
        for (const BoundaryFace &face : open)
          {
            const PlanePoint a = at(face.corners[0]) - center;
            const PlanePoint b = at(face.corners[1]) - center;
            const double turn = face.is_counterclockwise ? 1 : -1;
            if (!(turn * std::sin(std::arg((b - a) / (a + b))) > 0.1) ||
                face.material_id != open[0].material_id)
              return false;
            total += std::abs(std::arg(b / a));
          }
        return open.size() >= (wall_at_end.empty() ? 6 : 3) &&
               total < 2.01 * pi;
      }

      PlanePoint
      at(const unsigned int v) const
      {
        return {mesh.vertices[v][0], mesh.vertices[v][1]};
      }

      double
      plane(const unsigned int side) const
      {
        return (side % 2 == 0 ? box.lower : box.upper)[side / 2];
      }

      /** Where each vertex's ray meets the box. That nearest to a corner of the
       * box is bent to end there. */
      std::map<unsigned int, PlanePoint>
      find_targets() const
      {
        std::map<unsigned int, PlanePoint> targets;
        for (const auto &[v, count] : n_open_faces)
          {
            const PlanePoint ray = at(v) - center;
            double share = 0;
            for (unsigned int side = 0; side < 4; ++side)
              if (!is_wall[side])
                share = std::max(share,
                                 side < 2 ?
                                   ray.real() / (plane(side) - center.real()) :
                                   ray.imag() / (plane(side) - center.imag()));
            targets[v] = center + ray / share;
          }

        for (const unsigned int x_side : {0, 1})
          for (const unsigned int y_side : {2, 3})
            if (!is_wall[x_side] && !is_wall[y_side])
              {
                const PlanePoint corner(plane(x_side), plane(y_side));
                const auto angle = [&](const auto &entry) {
                  return wall_at_end.count(entry.first) > 0 ?
                           pi :
                           std::abs(std::arg((entry.second - center) /
                                             (corner - center)));
                };
                std::min_element(targets.begin(),
                                 targets.end(),
                                 [&](const auto &a, const auto &b) {
                                   return angle(a) < angle(b);
                                 })
                  ->second = corner;
              }
        return targets;
      }

      const CoarseMesh &mesh;
      Box box;
      std::vector<BoundaryFace> open;
      std::vector<BoundaryFace> closed;

      /** The number of open faces at each vertex of the curve. */
      std::map<unsigned int, unsigned int> n_open_faces;

      PlanePoint center = 0;

      /** The mean length of the open faces. */
      double width = 0;

      /** The boundary id at each end, and the sides of the box that have one.
       */
      std::map<unsigned int, unsigned int> wall_at_end;
      std::array<bool, 4> is_wall{};
    };
  } // namespace


  bool
  can_fill_to_box(const CoarseMesh &mesh, const std::set<unsigned int> &walls)
  {
    return mesh.dimension == 2 && BoxFiller(mesh, walls).can_fill;
  }


  Gap
  fill_to_box(CoarseMesh &mesh, const std::set<unsigned int> &walls)
  {
    if (!can_fill_to_box(mesh, walls))
      return {};
    BoxFiller filler(mesh, walls);
    Gap gap = filler.gap();
    mesh = filler.filled_mesh();
    return gap;
  }
} // namespace dealpw::internal
