// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "geometry/face_chart.h"

namespace dealpw::internal
{
  namespace
  {
    using Offset = dealii::Tensor<1, 3>;

    /** Relative to a face's size, less than this is taken for rounding. */
    constexpr double least_bulge = 1e-6;

    /** The unit points of the nodes, times the order. Gmsh lists those on the
     * element's boundary, and then the inner ones recursively. */
    std::vector<std::array<int, 2>>
    lattice_of(const Shape shape, const int order)
    {
      std::vector<std::array<int, 2>> lattice;
      const Topology &topology = topology_of(shape);
      const bool is_triangle = shape == Shape::triangle;
      for (int ring = 0, n = order; n >= 0; ++ring, n -= is_triangle ? 3 : 2)
        {
          const std::array<int, 4> x{{0, 1, is_triangle ? 0 : 1, 0}};
          const std::array<int, 4> y{{0, 0, 1, 1}};
          for (unsigned int v = 0; v < (n > 0 ? topology.n_corners : 1); ++v)
            lattice.push_back({{ring + n * x[v], ring + n * y[v]}});
          for (const CoarseMesh::Corners &edge : topology.edges)
            for (int i = 1; i < n; ++i)
              lattice.push_back(
                {{ring + (n - i) * x[edge[0]] + i * x[edge[1]],
                  ring + (n - i) * y[edge[0]] + i * y[edge[1]]}});
          if (shape == Shape::line)
            break;
        }
      return lattice;
    }


    /** Silvester's polynomials. The m-th is 1 at m/order, and 0 at the lower
     * multiples of 1/order. Their products are the Lagrange polynomials. */
    std::array<double, 11>
    silvester(const unsigned int order, const double x)
    {
      std::array<double, 11> values{{1}};
      for (unsigned int m = 0; m < order; ++m)
        values[m + 1] = values[m] * (order * x - m) / (m + 1);
      return values;
    }


    /** The least-squares solution for the first `n` of two columns. */
    dealii::Tensor<1, 2>
    solve_for(const std::array<Offset, 2> &columns,
              const unsigned int n,
              const Offset &right_side)
    {
      const auto &[a, b] = columns;
      dealii::Tensor<1, 2> x;
      if (n == 1)
        x[0] = a * right_side / (a * a);
      else
        {
          const Offset normal = cross_product_3d(a, b);
          x[0] = cross_product_3d(right_side, b) * normal / (normal * normal);
          x[1] = cross_product_3d(a, right_side) * normal / (normal * normal);
        }
      return x;
    }
  } // namespace


  FaceChart::FaceChart(const Element &face, const std::vector<Position> &nodes)
    : type(face.type)
    , corners(face.corners())
    , misfit(face.misfit)
    , origin(to_point<3>(nodes[face.nodes[0]]))
    , lattice(lattice_of(type.shape, static_cast<int>(type.order)))
  {
    for (const unsigned int node : face.nodes)
      offsets.push_back(to_point<3>(nodes[node]) - origin);
    while (offsets.size() < lattice.size())
      offsets.push_back(blended_offset_at(unit_of(offsets.size())));
  }


  FaceChart::Unit
  FaceChart::unit_of(const std::size_t node) const
  {
    return Unit(lattice[node][0], lattice[node][1]) / type.order;
  }


  Offset
  FaceChart::flat_offset_at(const Unit &unit) const
  {
    const Offset first = unit[0] * offsets[1];
    if (type.shape == Shape::line)
      return first;
    if (type.shape == Shape::triangle)
      return first + unit[1] * offsets[2];
    return first + unit[1] * (offsets[3] +
                              unit[0] * (offsets[2] - offsets[1] - offsets[3]));
  }


  Offset
  FaceChart::blended_offset_at(const Unit &unit) const
  {
    const double x = unit[0];
    const double y = unit[1];
    const std::array<double, 4> barycentric{{1 - x - y, x, y, 1 - x - y}};
    const std::array<double, 4> along{{x, y, 1 - x, 1 - y}};
    const unsigned int p = type.order;

    Offset sum = flat_offset_at(unit);
    for (unsigned int e = 0; e < corners.size(); ++e)
      {
        double t = along[e];
        double weight = along[(e + 3) % 4];
        if (type.shape == Shape::triangle)
          {
            t = (1 + barycentric[e + 1] - barycentric[e]) / 2;
            weight = barycentric[e] * barycentric[e + 1] / (t * (1 - t));
          }
        const auto rising = silvester(p, t);
        const auto falling = silvester(p, 1 - t);
        for (unsigned int i = 1; i < p; ++i)
          {
            const std::size_t node = corners.size() + e * (p - 1) + i - 1;
            sum += weight * rising[i] * falling[p - i] *
                   (offsets[node] - flat_offset_at(unit_of(node)));
          }
      }
    return sum;
  }


  Offset
  FaceChart::offset_at(const Unit &unit) const
  {
    const unsigned int p = type.order;
    const bool is_triangle = type.shape == Shape::triangle;
    const auto x = silvester(p, unit[0]);
    const auto y = silvester(p, unit[1]);
    const auto rest_x = silvester(p, 1 - unit[0] - (is_triangle ? unit[1] : 0));
    const auto rest_y = silvester(p, 1 - unit[1]);
    Offset sum;
    for (std::size_t node = 1; node < lattice.size(); ++node)
      {
        const auto [i, j] = lattice[node];
        sum += offsets[node] * x[i] * y[j] *
               (is_triangle               ? rest_x[p - i - j] :
                type.shape == Shape::line ? rest_x[p - i] :
                                            rest_x[p - i] * rest_y[p - j]);
      }
    if (!sphere)
      return sum;
    const Offset center = to_point<3>(sphere->center) - origin;
    return center + sphere->radius / (sum - center).norm() * (sum - center);
  }


  FaceChart::Point
  FaceChart::at(const Unit &unit) const
  {
    return origin + offset_at(unit);
  }


  Offset
  FaceChart::tangent(const Unit &unit,
                     const dealii::Tensor<1, 2> &direction) const
  {
    constexpr double step = 1e-4;
    return (offset_at(unit + step * direction) -
            offset_at(unit - step * direction)) /
           (2 * step);
  }


  FaceChart::Unit
  FaceChart::pull_back(const Point &point) const
  {
    // Gauss-Newton from the center. Short steps keep it near the element.
    const unsigned int n = topology_of(type.shape).dimension;
    Unit unit = center_of(corners);
    for (unsigned int iteration = 0; iteration < 30; ++iteration)
      {
        std::array<Offset, 2> tangents;
        for (unsigned int d = 0; d < n; ++d)
          tangents[d] = tangent(unit, Unit::unit_vector(d));
        const auto step =
          solve_for(tangents, n, point - origin - offset_at(unit));
        unit += step / std::max(1., step.norm());
        if (!(step.norm() > 1e-8))
          break;
      }
    return unit;
  }


  FaceChart::Unit
  FaceChart::center_of(const CoarseMesh::Corners &some) const
  {
    Unit sum;
    for (const unsigned int corner : some)
      sum += unit_of(std::find(corners.begin(), corners.end(), corner) -
                     corners.begin());
    return sum / static_cast<double>(some.size());
  }


  bool
  FaceChart::has_corners(const CoarseMesh::Corners &some) const
  {
    return std::all_of(some.begin(), some.end(), [&](const unsigned int v) {
      return std::count(corners.begin(), corners.end(), v) > 0;
    });
  }


  double
  FaceChart::size() const
  {
    double greatest = 0;
    for (std::size_t a = 0; a < corners.size(); ++a)
      for (std::size_t b = 0; b < a; ++b)
        greatest = std::max(greatest, (offsets[a] - offsets[b]).norm());
    return greatest;
  }


  double
  FaceChart::bulge_of_edge(const unsigned int edge) const
  {
    const Offset &start = offsets[edge];
    const Offset chord = offsets[(edge + 1) % corners.size()] - start;
    const unsigned int n = type.order - 1;
    double greatest = 0;
    for (unsigned int i = 0; i < n; ++i)
      greatest = std::max(
        greatest,
        cross_product_3d(offsets[corners.size() + edge * n + i] - start, chord)
          .norm());
    return greatest / chord.norm();
  }


  double
  FaceChart::bulge() const
  {
    const std::size_t n_edges = topology_of(type.shape).edges.size();
    double greatest = 0;
    for (unsigned int edge = 0; edge < n_edges; ++edge)
      greatest = std::max(greatest, bulge_of_edge(edge));
    for (std::size_t node = corners.size() + n_edges * (type.order - 1);
         node < offsets.size();
         ++node)
      {
        const Offset normal =
          cross_product_3d(offsets[2],
                           offsets[corners.size() - 1] - offsets[1]);
        greatest =
          std::max(greatest,
                   std::abs((offsets[node] - flat_offset_at(unit_of(node))) *
                            normal) /
                     normal.norm());
      }
    return greatest;
  }


  bool
  FaceChart::is_curved_along(const unsigned int edge) const
  {
    return bulge_of_edge(edge) > least_bulge * size();
  }


  bool
  FaceChart::is_curved() const
  {
    return bulge() > least_bulge * size();
  }


  std::optional<Sphere>
  FaceChart::circumsphere() const
  {
    // The center c has 2 c·x = x·x for each offset x on the sphere. That of a
    // circle lies in the plane z = 0.
    const Offset a = offsets[1];
    const bool is_line = type.shape == Shape::line;
    const Offset b = is_line ? Offset(Point(0, 0, size())) : offsets[2];
    const Offset normal = cross_product_3d(a, b);
    const Offset c =
      *std::max_element(offsets.begin(),
                        offsets.end(),
                        [&](const Offset &x, const Offset &y) {
                          return std::abs(x * normal) < std::abs(y * normal);
                        });
    const Offset center =
      (a * a * cross_product_3d(b, c) +
       (is_line ? 0 : b * b) * cross_product_3d(c, a) + c * c * normal) /
      (2 * (c * normal));
    if (!(center.norm() < 1e3 * size()))
      return {};
    return Sphere{to_position<3>(origin + center), center.norm()};
  }


  bool
  FaceChart::fits(const Sphere &candidate) const
  {
    const Offset center = to_point<3>(candidate.center) - origin;
    return std::all_of(offsets.begin(),
                       offsets.begin() + type.n_nodes(),
                       [&](const Offset &node) {
                         return std::abs((node - center).norm() -
                                         candidate.radius) <
                                least_bulge * size();
                       });
  }


  bool
  follows_sphere(const std::vector<Position> &corners, const Sphere &sphere)
  {
    Offset mean;
    for (const Position &corner : corners)
      {
        // Files often have five or six digits.
        const Offset ray = to_point<3>(corner) - to_point<3>(sphere.center);
        if (!(std::abs(ray.norm() - sphere.radius) < 1e-4 * sphere.radius))
          return false;
        mean += ray / static_cast<double>(corners.size());
      }
    return mean.norm() > 1e-3 * sphere.radius;
  }
} // namespace dealpw::internal
