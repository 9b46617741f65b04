// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "geometry/curve_mesher.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr unsigned int arc_order = 6;
    constexpr std::size_t most_vertices = 3000;
    constexpr double one_degree = pi / 180;

    /** A piece of a curve, as a polynomial over its chord. */
    struct Arc
    {
      Arc(const JumpMap &map,
          const JumpCurve &curve,
          const double from,
          const double to)
        : map(&map)
        , curve(&curve)
        , from(from)
        , to(to)
        , start(curve.at(from, map))
        , end(curve.at(to, map))
      {
        for (unsigned int i = 0; i <= arc_order && start != end; ++i)
          samples[i] = local_at(chebyshev_place(i));
      }

      double
      chebyshev_place(const double i) const
      {
        return from + (to - from) * (1 - std::cos(pi * i / arc_order)) / 2;
      }

      /** A point of the curve, if the chord led from 0 to 1. */
      PlanePoint
      local_at(const double place) const
      {
        return (curve->at(place, *map) - start) / (end - start);
      }

      double
      height(const double x) const
      {
        double sum = 0;
        for (unsigned int i = 1; i < arc_order; ++i)
          {
            double term = samples[i].imag();
            for (unsigned int j = 0; j <= arc_order; ++j)
              term *= j == i ? 1 :
                               (x - samples[j].real()) /
                                 (samples[i].real() - samples[j].real());
            sum += term;
          }
        return sum;
      }

      /** Whether it keeps close to the direction of its chord. */
      bool
      is_gentle() const
      {
        return std::adjacent_find(samples.begin(),
                                  samples.end(),
                                  [](const PlanePoint a, const PlanePoint b) {
                                    return a == b || std::abs(std::arg(b - a)) >
                                                       24 * one_degree;
                                  }) == samples.end();
      }

      /** The greatest distance from the curve, over the chord. */
      double
      misfit() const
      {
        double greatest = 0;
        const auto compare = [&](const PlanePoint point) {
          greatest =
            std::max(greatest, std::abs(point.imag() - height(point.real())));
        };
        for (unsigned int i = 0; i < arc_order; ++i)
          compare(local_at(chebyshev_place(i + 0.5)));
        for (std::size_t i = 0; i < curve->points.size(); ++i)
          if (curve->distances[i] > from && curve->distances[i] < to)
            compare((curve->points[i] - start) / (end - start));
        return greatest;
      }

      /** A kink, where the curve turns however closely one looks, or else the
       * middle. */
      double
      place_to_split() const
      {
        double place = (from + to) / 2;
        double step = (to - from) / 16;
        for (int reach = 7; step > map->resolution; reach = 1, step /= 2)
          {
            std::vector<PlanePoint> points;
            for (int i = -reach - 1; i <= reach + 1; ++i)
              points.push_back(curve->at(place + i * step, *map));
            std::pair<double, int> sharpest(0, 0);
            for (int i = 1; i <= 2 * reach + 1; ++i)
              sharpest = std::max(sharpest,
                                  {std::abs(std::arg(
                                     (points[i + 1] - points[i]) *
                                     std::conj(points[i] - points[i - 1]))),
                                   i - 1 - reach});
            place += sharpest.second * step;
            if (sharpest.first < 1e-4 ||
                std::min(place - from, to - place) < map->least_length)
              return (from + to) / 2;
          }
        return place;
      }

      const JumpMap *map;
      const JumpCurve *curve;
      double from;
      double to;
      PlanePoint start;
      PlanePoint end;
      std::array<PlanePoint, arc_order + 1> samples{};
    };


    /** Ruppert's refinement of a Delaunay triangulation, which here spares the
     * needles in thin layers and wedges. */
    class Mesher
    {
    public:
      Mesher(const JumpMap &map,
             std::vector<JumpCurve> given,
             const double accuracy)
        : map(map)
        , curves(std::move(given))
        , accuracy(accuracy)
        , longest_edge(1.01 * std::min({map.size / 4,
                                        map.box.upper[0] - map.box.lower[0],
                                        map.box.upper[1] - map.box.lower[1]}))
      {
        const auto &[lower, upper] = map.box;
        for (const double y : {lower[1], upper[1]})
          for (const double x : {lower[0], upper[0]})
            numbers.emplace(vertices.emplace_back(x, y), numbers.size());
        is_on_curve.assign(4, true);
        add_triangle(0, 1, 3);
        add_triangle(0, 3, 2);

        add_sides_of_box();
        for (const JumpCurve &curve : curves)
          add_fitting_arcs({map, curve, 0, curve.distances.back()});
        for (std::size_t before = 0;
             std::exchange(before, vertices.size()) < vertices.size();)
          {
            for (const Edge &edge : missing_arcs())
              split(edge,
                    *std::max_element(vertices.begin(),
                                      vertices.end(),
                                      [&](const PlanePoint a,
                                          const PlanePoint b) {
                                        return angle_at(a, edge) <
                                               angle_at(b, edge);
                                      }));
            for (const auto &[edge, c] : std::map<Edge, unsigned int>(apexes))
              if (const auto now = apexes.find(edge);
                  c > std::max(edge[0], edge[1]) && now != apexes.end() &&
                  now->second == c && !is_full())
                improve({{edge[0], edge[1], c}});
          }
      }

      std::optional<ElementMesh>
      elements() const
      {
        if (is_full() || !missing_arcs().empty())
          return {};
        ElementMesh mesh;
        for (const PlanePoint vertex : vertices)
          mesh.nodes.push_back({{vertex.real(), vertex.imag()}});
        std::map<Edge, unsigned int> left = apexes;
        for (unsigned int region = 0; !left.empty(); ++region)
          for (std::vector<Edge> front{left.begin()->first}; !front.empty();)
            {
              const Edge first = front.back();
              front.pop_back();
              if (left.count(first) == 0)
                continue;
              const Triangle corners{{first[0], first[1], left[first]}};
              Element cell{{Shape::triangle, arc_order, false},
                           {corners.begin(), corners.end()},
                           {mesh.numbered_group(region)}};
              for (unsigned int i = 0; i < 3; ++i)
                {
                  const Edge edge{{corners[i], corners[(i + 1) % 3]}};
                  left.erase(edge);
                  add_nodes(edge, cell, mesh);
                  if (apexes.count(reversed(edge)) == 0)
                    mesh.elements.push_back(
                      {{Shape::line},
                       {edge[0], edge[1]},
                       {mesh.numbered_group(side_of_box(edge))}});
                  else if (arc_on(edge) == nullptr)
                    front.push_back(reversed(edge));
                }
              mesh.elements.push_back(std::move(cell));
            }
        return mesh;
      }

    private:
      using Edge = std::array<unsigned int, 2>;
      using Triangle = std::array<unsigned int, 3>;

      static Edge
      reversed(const Edge &edge)
      {
        return {{edge[1], edge[0]}};
      }

      bool
      is_full() const
      {
        return vertices.size() > most_vertices;
      }

      /** The angle under which a point sees an edge. */
      double
      angle_at(const PlanePoint point, const Edge &edge) const
      {
        const PlanePoint product =
          (vertices[edge[1]] - point) * std::conj(vertices[edge[0]] - point);
        return product == 0. ? 0 : std::abs(std::arg(product));
      }

      const Arc *
      arc_on(const Edge &edge) const
      {
        const auto found = arcs.find(std::min(edge, reversed(edge)));
        return found == arcs.end() ? nullptr : &found->second;
      }

      /** How far an edge bulges to its left at a share of its way, over its
       * length. */
      double
      bulge(const Edge &edge, const double share) const
      {
        const Arc *const arc = arc_on(edge);
        return arc == nullptr                  ? 0 :
               arc->start == vertices[edge[0]] ? arc->height(share) :
                                                 -arc->height(1 - share);
      }

      /** Of a counterclockwise edge at the boundary. */
      unsigned int
      side_of_box(const Edge &edge) const
      {
        const PlanePoint way = vertices[edge[1]] - vertices[edge[0]];
        return way.imag() < 0 ? 0 : way.imag() > 0 ? 1 : way.real() > 0 ? 2 : 3;
      }

      void
      add_nodes(const Edge &edge, Element &cell, ElementMesh &mesh) const
      {
        for (unsigned int i = 1; i < arc_order; ++i)
          {
            const double share = 1. * i / arc_order;
            const PlanePoint node =
              vertices[edge[0]] + (vertices[edge[1]] - vertices[edge[0]]) *
                                    PlanePoint(share, bulge(edge, share));
            cell.nodes.push_back(mesh.nodes.size());
            mesh.nodes.push_back({{node.real(), node.imag()}});
          }
      }

      void
      add_triangle(const unsigned int a,
                   const unsigned int b,
                   const unsigned int c)
      {
        apexes[{{a, b}}] = c;
        apexes[{{b, c}}] = a;
        apexes[{{c, a}}] = b;
      }

      /** Remove the triangle to the left of an edge, and return its apex. */
      unsigned int
      remove_triangle(const Edge edge)
      {
        const unsigned int c = apexes.at(edge);
        for (const Edge &own : {edge, Edge{{edge[1], c}}, Edge{{c, edge[0]}}})
          apexes.erase(own);
        return c;
      }

      /** The number of the vertex at a point, which may be new. */
      unsigned int
      vertex_at(const PlanePoint point, const bool lies_on_curve)
      {
        const auto [entry, is_new] =
          numbers.try_emplace(point, vertices.size());
        if (!is_new)
          return entry->second;
        vertices.push_back(point);
        is_on_curve.push_back(lies_on_curve);

        std::pair<double, Edge> holder(-map.size * map.size,
                                       apexes.begin()->first);
        for (const auto &[edge, apex] : apexes)
          {
            const PlanePoint a = vertices[edge[0]] - point;
            const PlanePoint b = vertices[edge[1]] - point;
            const PlanePoint c = vertices[apex] - point;
            holder =
              std::max(holder,
                       {std::min({cross(a, b), cross(b, c), cross(c, a)}),
                        edge});
          }
        const auto [a, b] = holder.second;
        const unsigned int c = remove_triangle(holder.second);
        for (const Edge &edge : {Edge{{a, b}}, Edge{{b, c}}, Edge{{c, a}}})
          connect(entry->second, edge);
        return entry->second;
      }

      /** Join a new vertex to an edge of the hole around it, or widen the hole
       * if the circle of the triangle beyond holds the vertex. */
      void
      connect(const unsigned int vertex, const Edge &edge)
      {
        const PlanePoint a = vertices[edge[0]] - vertices[vertex];
        const PlanePoint b = vertices[edge[1]] - vertices[vertex];
        if (const auto beyond = apexes.find(reversed(edge));
            beyond != apexes.end())
          if (const PlanePoint c = vertices[beyond->second] - vertices[vertex];
              cross(a, b) <= 0 ||
              (arc_on(edge) == nullptr && std::norm(a) * cross(c, b) +
                                              std::norm(c) * cross(b, a) +
                                              std::norm(b) * cross(a, c) >
                                            0))
            {
              const unsigned int apex = remove_triangle(reversed(edge));
              connect(vertex, {{edge[0], apex}});
              connect(vertex, {{apex, edge[1]}});
              return;
            }
        if (cross(a, b) > 0)
          add_triangle(edge[0], edge[1], vertex);
      }

      void
      add_sides_of_box()
      {
        std::set<PlanePoint, PlaneOrder> ends(vertices.begin(), vertices.end());
        for (const JumpCurve &curve : curves)
          ends.insert({curve.points.front(), curve.points.back()});
        for (unsigned int side = 0; side < 4; ++side)
          {
            const double level =
              (side % 2 == 0 ? map.box.lower : map.box.upper)[side / 2];
            std::vector<PlanePoint> stops;
            for (const PlanePoint end : ends)
              if ((side < 2 ? end.real() : end.imag()) == level)
                stops.push_back(end);
            for (std::size_t i = 1; i < stops.size(); ++i)
              {
                curves.emplace_back().extend(stops[i - 1], 0);
                curves.back().extend(stops[i], 0);
              }
          }
      }

      void
      add_arc(const Arc &arc)
      {
        const Edge edge{{vertex_at(arc.start, true), vertex_at(arc.end, true)}};
        if (edge[0] != edge[1])
          arcs.emplace(std::min(edge, reversed(edge)), arc);
      }

      void
      add_fitting_arcs(const Arc &arc)
      {
        // The gap must be small against the cell, the whole feature, and the
        // waves in a box that is a thousand of them wide.
        const double length = arc.to - arc.from;
        const double tolerance =
          std::max(10 * map.resolution,
                   std::min({2e-5 * length,
                             1e-2 * accuracy * arc.curve->distances.back(),
                             1e-4 * accuracy * map.size}));
        if (is_full())
          return;
        if (length < 4 * map.least_length)
          return add_arc(arc);

        const bool fits = arc.is_gentle() && arc.misfit() * length < tolerance;
        const bool is_straight_jump = arc.curve->reaches.back() > 0 && fits &&
                                      std::abs(arc.height(0.5)) < 1e-6;
        if (fits && !is_straight_jump)
          return add_arc(arc);

        // Single straight edges between kinks would pass for a faceted curve.
        const double place =
          fits ? (arc.from + arc.to) / 2 : arc.place_to_split();
        for (const auto &[from, to] :
             {std::pair(arc.from, place), std::pair(place, arc.to)})
          if (fits)
            add_arc({map, *arc.curve, from, to});
          else
            add_fitting_arcs({map, *arc.curve, from, to});
      }

      std::vector<Edge>
      missing_arcs() const
      {
        std::vector<Edge> missing;
        for (const auto &[edge, arc] : arcs)
          if (apexes.count(edge) + apexes.count(reversed(edge)) == 0)
            missing.push_back(edge);
        return missing;
      }

      /** Halve an arc, or cut it beside a point that is close to it, so that
       * the vertices on the two sides of a thin layer face each other. */
      void
      split(const Edge edge, const std::optional<PlanePoint> &point = {})
      {
        const Arc arc = *arc_on(edge);
        const double share =
          point && angle_at(*point, edge) > 100 * one_degree ?
            ((*point - arc.start) / (arc.end - arc.start)).real() :
            0.5;
        const double place = arc.from + share * (arc.to - arc.from);
        if (is_full() ||
            std::min(place - arc.from, arc.to - place) < map.least_length)
          return;
        arcs.erase(std::min(edge, reversed(edge)));
        add_arc({map, *arc.curve, arc.from, place});
        add_arc({map, *arc.curve, place, arc.to});
      }

      void
      improve(const Triangle &corners)
      {
        // Edge i is opposite corner i.
        std::array<Edge, 3> edges{};
        std::array<double, 3> angles{};
        for (unsigned int i = 0; i < 3; ++i)
          {
            edges[i] = {{corners[(i + 1) % 3], corners[(i + 2) % 3]}};
            angles[i] = angle_at(vertices[corners[i]], edges[i]);
          }
        const auto length = [&](const std::size_t i) {
          return std::abs(vertices[edges[i][0]] - vertices[edges[i][1]]);
        };
        const std::size_t least =
          std::min_element(angles.begin(), angles.end()) - angles.begin();
        const std::size_t most =
          std::max_element(angles.begin(), angles.end()) - angles.begin();

        std::array<double, 3> curved_angles = angles;
        bool is_in_layer = false;
        for (unsigned int i = 0; i < 3; ++i)
          if (arc_on(edges[i]) != nullptr)
            {
              if (angles[i] > 120 * one_degree)
                return split(edges[i], vertices[corners[i]]);
              for (const unsigned int end : {0, 1})
                {
                  const unsigned int corner = (i + 1 + end) % 3;
                  const double bend =
                    std::atan(bulge(edges[i], end == 0 ? 0.01 : 0.99) / 0.01);
                  // Splitting cannot widen the angle between two curves.
                  const double most_bend =
                    arc_on(edges[3 - i - corner]) != nullptr ? 1.1 : 0.4;
                  if (bend > most_bend * angles[corner] ||
                      length(i) > longest_edge)
                    return split(edges[i]);
                  curved_angles[corner] -= bend;
                }
              is_in_layer |= i != least && is_on_curve[corners[i]];
            }
        if ((angles[least] < 20 * one_degree && !is_in_layer) ||
            length(most) > 1.5 * longest_edge ||
            *std::max_element(curved_angles.begin(), curved_angles.end()) >
              150 * one_degree)
          add_circumcenter(vertices[corners[most]], edges[most]);
      }

      /** If an arc hides the center from the triangle, or is close to it, that
       * is split instead. */
      void
      add_circumcenter(const PlanePoint apex, const Edge &base)
      {
        const PlanePoint a = vertices[base[0]] - apex;
        const PlanePoint b = vertices[base[1]] - apex;
        const PlanePoint center = apex + (std::norm(b) * a - std::norm(a) * b) *
                                           PlanePoint(0, 0.5 / cross(a, b));
        const PlanePoint inside = apex + (a + b) / 3.;

        std::pair<double, Edge> first(3, {});
        for (const auto &[edge, arc] : arcs)
          {
            const PlanePoint from =
              (inside - arc.start) / (arc.end - arc.start);
            const PlanePoint to = (center - arc.start) / (arc.end - arc.start);
            const double share = from.imag() * to.imag() < 0 ?
                                   from.imag() / (from - to).imag() :
                                   2;
            if (std::norm((share < 2 ? from + share * (to - from) : to) -
                          0.5) <= 0.25)
              first = std::min(first, {share, edge});
          }
        if (first.first < 3)
          split(first.second,
                first.first < 2 ? std::optional(apex) : std::nullopt);
        else if (center.real() > map.box.lower[0] &&
                 center.real() < map.box.upper[0] &&
                 center.imag() > map.box.lower[1] &&
                 center.imag() < map.box.upper[1] &&
                 std::abs(center - apex) > map.least_length)
          vertex_at(center, false);
      }

      const JumpMap &map;
      std::vector<JumpCurve> curves;
      const double accuracy;
      const double longest_edge;

      std::vector<PlanePoint> vertices;
      std::vector<bool> is_on_curve;
      std::map<PlanePoint, unsigned int, PlaneOrder> numbers;

      /** The third corner of the triangle to the left of each edge. */
      std::map<Edge, unsigned int> apexes;

      /** By their sorted ends. Once an arc is an edge, it stays one. */
      std::map<Edge, Arc> arcs;
    };
  } // namespace


  std::optional<ElementMesh>
  mesh_along_curves(const JumpMap &map,
                    std::vector<JumpCurve> curves,
                    const double accuracy)
  {
    return Mesher(map, std::move(curves), accuracy).elements();
  }
} // namespace dealpw::internal
