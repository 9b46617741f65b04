// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <functional>

#include "geometry/face_chart.h"
#include "geometry/surfaces/faceting.h"
#include "geometry/surfaces/ridges.h"

namespace dealpw::internal::mending
{
  namespace
  {
    /** The greatest angle by which the normal or an edge turns, for each unit
     * length of the unit element. */
    double
    turning_rate(const FaceChart &chart)
    {
      using Unit = FaceChart::Unit;
      const Shape shape = chart.type.shape;
      const unsigned int n = 2 * chart.type.order;
      double greatest = 0;
      const auto follow =
        [&](const Unit &from, const Unit &to, const bool is_edge) {
          dealii::Tensor<1, 3> last;
          for (unsigned int i = 0; i <= n; ++i)
            {
              const Unit unit = from + (to - from) * i / n;
              const auto next =
                is_edge ? chart.tangent(unit, to - from) :
                          cross_product_3d(chart.tangent(unit, Unit(1, 0)),
                                           chart.tangent(unit, Unit(0, 1)));

              // A sharper turn is at a point where the map is singular.
              if (last * next > 0)
                greatest =
                  std::max(greatest,
                           n * std::atan2(cross_product_3d(last, next).norm(),
                                          last * next));
              last = next;
            }
        };

      const auto unit_of = [&](const unsigned int corner) {
        return chart.center_of({chart.corners[corner]});
      };
      for (const CoarseMesh::Corners &edge : topology_of(shape).edges)
        follow(unit_of(edge[0]), unit_of(edge[1]), true);
      for (unsigned int a = 0; a < chart.corners.size() && shape != Shape::line;
           ++a)
        for (unsigned int b = 0; b < a; ++b)
          follow(unit_of(a), unit_of(b), false);
      return greatest;
    }


    /** For each face, the number of facets along an edge. */
    Indices
    divisions_of(const std::vector<Element> &faces,
                 const std::vector<Position> &nodes,
                 const unsigned int dimension)
    {
      const double angle = (dimension == 2 ? 0.1 : 1) * pi / 180;
      std::vector<double> wanted;
      wanted.reserve(faces.size());
      for (const Element &face : faces)
        if (face.type.order == 1)
          wanted.push_back(0);
        else
          {
            // Facets come no closer to a recovered shape than its misfit, so
            // that the warning about them includes it.
            const FaceChart chart(face, nodes);
            const double count = turning_rate(chart) / angle;
            wanted.push_back(
              face.misfit > 0 ?
                std::min(count, std::sqrt(chart.bulge() / face.misfit)) :
                count);
          }

      Indices divisions(faces.size());
      for (double share = 1;; share *= 0.9)
        {
          double added = 0;
          for (std::size_t i = 0; i < faces.size(); ++i)
            {
              divisions[i] = static_cast<unsigned int>(
                std::max(1., std::ceil(share * wanted[i])));
              added += (faces[i].type.shape == Shape::quadrilateral ? 2 : 1) *
                       (std::pow(divisions[i], dimension - 1) - 1);
            }
          if (added <= 1e6)
            return divisions;
        }
    }


    /** Cuts faces into facets. They must come in descending order of their
     * divisions. An edge keeps the points of the first face that has it. */
    template <int dim>
    class Cutter
    {
    public:
      explicit Cutter(const std::vector<Position> &nodes)
        : nodes(nodes)
      {
        surface.vertices = to_points<dim>(nodes);
      }

      void
      cut(const Element &face, const unsigned int n, const unsigned int id)
      {
        const FaceChart chart(face, nodes);
        if constexpr (dim == 2)
          {
            const Indices points = points_along(chart, {0, 1}, n);

            // Chords cut area off, which detunes a room. So they are moved out
            // by their mean distance from the curve.
            std::vector<dealii::Tensor<1, dim>> bends(n);
            for (unsigned int i = 1; i < n; ++i)
              bends[i] =
                (surface.vertices[points[i - 1]] -
                 surface.vertices[points[i]]) +
                (surface.vertices[points[i + 1]] - surface.vertices[points[i]]);
            for (unsigned int i = 1;
                 i < n && face.misfit < bends[i].norm() / 80;
                 ++i)
              surface.vertices[points[i]] -= n / (n - 1.) / 12 * bends[i];
            for (unsigned int i = 0; i < n; ++i)
              surface.facets.push_back({{points[i], points[i + 1]}});
            surface.boundary_ids.resize(surface.facets.size(), id);
          }
        else
          cut_area(chart, n, id);
      }

      Surface<dim> surface;

    private:
      unsigned int
      add_vertex(const FaceChart &chart, const FaceChart::Unit &unit)
      {
        surface.vertices.push_back(
          to_point<dim>(to_position<3>(chart.at(unit))));
        return surface.vertices.size() - 1;
      }

      /** At least n + 1 vertices, from the edge's first corner to its second.
       */
      Indices
      points_along(const FaceChart &chart,
                   const CoarseMesh::Corners &edge,
                   const unsigned int n)
      {
        const unsigned int a = chart.corners[edge[0]];
        const unsigned int b = chart.corners[edge[1]];
        if (const auto known = edges.find({b, a}); known != edges.end())
          return {known->second.rbegin(), known->second.rend()};
        if (const auto known = edges.find({a, b}); known != edges.end())
          return known->second;

        const FaceChart::Unit from =
          dim == 2 ? FaceChart::Unit(0, 0) : chart.center_of({a});
        const FaceChart::Unit to =
          dim == 2 ? FaceChart::Unit(1, 0) : chart.center_of({b});
        Indices points{a};
        for (unsigned int i = 1; i < n; ++i)
          points.push_back(add_vertex(chart, from + (to - from) * i / n));
        points.push_back(b);
        if (dim == 3 && n > 1)
          edges[{a, b}] = points;
        return points;
      }

      /** A lattice of triangles. Those at the rim are split further where an
       * edge has more points than the lattice. */
      void
      cut_area(const FaceChart &chart,
               const unsigned int n,
               const unsigned int id)
      {
        const bool is_triangle = chart.type.shape == Shape::triangle;
        Indices lattice((n + 1) * (n + 1));
        const auto at = [&](const unsigned int i,
                            const unsigned int j) -> unsigned int & {
          return lattice[j * (n + 1) + i];
        };
        for (unsigned int j = 1; j < n; ++j)
          for (unsigned int i = 1; i < (is_triangle ? n - j : n); ++i)
            at(i, j) = add_vertex(chart, FaceChart::Unit(i, j) / n);

        const std::array<unsigned int, 4> x{{0, 1, is_triangle ? 0U : 1U, 0}};
        const std::array<unsigned int, 4> y{{0, 0, 1, 1}};
        EdgePoints skipped;
        for (const CoarseMesh::Corners &edge :
             topology_of(chart.type.shape).edges)
          {
            const Indices points = points_along(chart, edge, n);
            const auto nearest = [&](const unsigned int k) {
              return points.begin() + (k * (points.size() - 1) + n / 2) / n;
            };
            for (unsigned int k = 0; k < n; ++k)
              {
                at((n - k) * x[edge[0]] + k * x[edge[1]],
                   (n - k) * y[edge[0]] + k * y[edge[1]]) = *nearest(k);
                Indices between(nearest(k) + 1, nearest(k + 1));
                if (*nearest(k) > *nearest(k + 1))
                  std::reverse(between.begin(), between.end());
                if (!between.empty())
                  skipped[ridge_between(*nearest(k), *nearest(k + 1))] =
                    between;
              }
          }

        const auto add = [&](const Facet<3> &facet) {
          surface.facets.push_back(facet);
          surface.boundary_ids.push_back(id);
          EdgePoints own;
          for (unsigned int corner = 0; corner < 3; ++corner)
            if (const auto found = skipped.find(ridge_of<3>(facet, corner));
                found != skipped.end())
              own.insert(*found);
          if (!own.empty())
            split_triangle(surface, surface.facets.size() - 1, own);
        };
        for (unsigned int j = 0; j < n; ++j)
          for (unsigned int i = 0; i < (is_triangle ? n - j : n); ++i)
            {
              add({{at(i, j), at(i + 1, j), at(i, j + 1)}});
              if (!is_triangle || i + j + 1 < n)
                add({{at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)}});
            }
      }

      const std::vector<Position> &nodes;

      /** The vertices on each divided edge, by its first and its last. */
      std::map<std::pair<unsigned int, unsigned int>, Indices> edges;
    };
  } // namespace
} // namespace dealpw::internal::mending


namespace dealpw::internal
{
  template <int dim>
  Surface<dim>
  cut_into_facets(const std::vector<Element> &faces,
                  const std::vector<unsigned int> &ids,
                  const std::vector<Position> &nodes)
  {
    const mending::Indices divisions = mending::divisions_of(faces, nodes, dim);
    std::vector<long> keys(divisions.begin(), divisions.end());
    std::transform(keys.begin(), keys.end(), keys.begin(), std::negate());
    mending::Cutter<dim> cutter(nodes);
    for (const unsigned int i : mending::sorting_order(keys))
      cutter.cut(faces[i], divisions[i], ids[i]);
    return std::move(cutter.surface);
  }


  template Surface<2>
  cut_into_facets(const std::vector<Element> &,
                  const std::vector<unsigned int> &,
                  const std::vector<Position> &);
  template Surface<3>
  cut_into_facets(const std::vector<Element> &,
                  const std::vector<unsigned int> &,
                  const std::vector<Position> &);
} // namespace dealpw::internal
