// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <numeric>

#include "algebra/factorizations.h"
#include "base/points.h"
#include "geometry/face_chart.h"
#include "geometry/recover_curves.h"

namespace dealpw::internal::recovery
{
  namespace
  {
    using Vector = dealii::Tensor<1, 3>;
    using Indices = std::vector<unsigned int>;

    /** Two corners in rising order. */
    using Edge = std::pair<unsigned int, unsigned int>;

    constexpr unsigned int order = 4;

    // A turn is the distance between two unit tangents, which is about their
    // angle. Below the first it is rounding, and above the second it is a kink
    // if it follows a straight part.
    constexpr double least_turn = 1e-4;
    constexpr double sudden_turn = 0.02;

    // Gmsh gives a circle at least 7 edges. A file that may come from elsewhere
    // needs 14, as its polygons may be meant.
    constexpr double most_turn_of_gmsh = 0.92;
    constexpr double most_turn_of_others = 0.45;

    /** Its triangles turn more at the tip of a cone, and on a small sphere. */
    constexpr double most_turn_of_triangles = 1.95;

    /** The misfit over the bulge, if too few nodes are left to check a fit. */
    constexpr double unchecked_share = 0.25;

    /** Above this share, the nodes lie on no smooth shape. */
    constexpr double most_share = 0.5;


    Vector
    unit(const Vector &vector)
    {
      return vector / vector.norm();
    }


    Vector
    across(const Vector &vector, const Vector &axis)
    {
      return vector - vector * axis / axis.norm_square() * axis;
    }


    /** An arc over a chord from zero is given by its bend: the direction of its
     * bulge times half its angle. This is the bend of the circle that goes on
     * to a third point. */
    Vector
    bend_towards(const Vector &chord, const Vector &point)
    {
      const Vector height = across(point, chord);
      if (height.norm() == 0)
        return {};
      return -std::atan2(height.norm() * chord.norm(),
                         point * (point - chord)) *
             unit(height);
    }


    /** The point at the share t of such an arc. */
    Vector
    on_arc(const Vector &chord, const Vector &bend, const double t)
    {
      const double half = bend.norm();
      if (half == 0)
        return t * chord;
      return std::sin(t * half) / std::sin(half) *
             (std::cos((1 - t) * half) * chord +
              std::sin((1 - t) * half) * chord.norm() / half * bend);
    }


    /**
     * The surface z = q(x, y, z) + p(x, y) in the frame of a face, fitted to
     * the points around it. q is quadratic, and p has the degrees 3 and 4.
     * Where the points leave a choice, p gives way first, and then the
     * curvature is least. So two rings make a cylinder.
     */
    class LocalSurface
    {
    public:
      static constexpr unsigned int n_terms = 18;
      static constexpr unsigned int n_cubic_terms = 13;
      static constexpr unsigned int n_sphere_terms = 4;

      LocalSurface(const FaceChart &flat,
                   const std::vector<Vector> &points,
                   const bool may_be_sphere)
        : center(flat.at(flat.center_of(flat.corners)))
        , size(flat.size())
      {
        axes[0] = unit(flat.offsets[2]);
        axes[2] = unit(
          cross_product_3d(axes[0], flat.offsets.back() - flat.offsets[1]));
        axes[1] = cross_product_3d(axes[2], axes[0]);

        const RealMatrix rows =
          zeros<double>(points.size() + n_terms, n_terms + 1);
        for (std::size_t i = 0; i < points.size(); ++i)
          {
            // The corners come first.
            const Vector local = axes * (points[i] - center) / size;
            const double weight = i < flat.corners.size() ?
                                    1e3 :
                                    std::pow(0.5 + local.norm_square(), -2);
            const Terms terms = terms_at(local);
            for (unsigned int j = 0; j < n_terms; ++j)
              rows(i, j) = weight * terms[j];
            rows(i, n_terms) = weight * local[2];
          }
        for (unsigned int j = 3; j < n_terms; ++j)
          rows(points.size() + j, j) = j < 9 ? 1e-6 : 1e-3;

        const RealMatrix factor = gram_factor<double>(rows);
        double off_sphere = 0;
        for (unsigned int j = n_sphere_terms; j <= n_terms; ++j)
          off_sphere += std::abs(factor(n_terms, j));
        const bool is_sphere = may_be_sphere && off_sphere < 1e-5;
        is_checked = points.size() >= (is_sphere ? 6 : 10);
        for (const bool is_cubic : {false, true})
          for (unsigned int j = is_sphere ? n_sphere_terms :
                                is_cubic  ? n_cubic_terms :
                                            n_terms;
               j-- > 0;)
            {
              Terms &own = coefficients[is_cubic];
              own[j] = factor(n_terms, j);
              for (unsigned int i = j + 1; i < n_terms; ++i)
                own[j] -= factor(i, j) * own[i];
              own[j] /= factor(j, j);
            }
      }

      /** The way from a point to the surface, or to the fit of degree 3. */
      Vector
      way_from(const Vector &point, const bool is_cubic = false) const
      {
        const auto level_at = [&](const Vector &x) {
          const Terms terms = terms_at(x);
          return std::inner_product(terms.begin(),
                                    terms.end(),
                                    coefficients[is_cubic].begin(),
                                    -x[2]);
        };
        const Vector start = axes * (point - center) / size;
        Vector x = start;
        for (unsigned int step = 0; step < 8; ++step)
          {
            const double level = level_at(x);
            if (std::abs(level) < 1e-12)
              break;
            Vector slope;
            for (unsigned int a = 0; a < 3; ++a)
              slope[a] =
                1e7 *
                (level_at(x + 1e-7 * FaceChart::Point::unit_vector(a)) - level);
            x -= level / slope.norm_square() * slope;
          }
        return size * (x - start) * axes;
      }

      /** Whether there are more points than the fit needs. */
      bool is_checked = false;

    private:
      using Terms = std::array<double, n_terms>;

      static Terms
      terms_at(const Vector &point)
      {
        const double x = point[0];
        const double y = point[1];
        const double z = point[2];
        const double xx = x * x;
        const double yy = y * y;
        // With these factors, the norm of q does not depend on the frame.
        const double r = std::sqrt(2.);
        // clang-format off
        return {{1, x, y, (xx + yy + z * z) / std::sqrt(3.),
                 (xx + yy - 2 * z * z) / std::sqrt(6.), (xx - yy) / r,
                 r * x * y, r * x * z, r * y * z,
                 xx * x, xx * y, x * yy, y * yy,
                 xx * xx, xx * x * y, xx * yy, x * y * yy, yy * yy}};
        // clang-format on
      }

      Vector center;
      double size;
      dealii::Tensor<2, 3> axes;
      std::array<Terms, 2> coefficients{};
    };


    /** For each entity, the curves (in 3D the surfaces) that it is part of. */
    std::map<Entity, std::set<long>>
    entities_around(const ElementMesh &file, const long dimension)
    {
      std::map<Entity, std::set<long>> around;
      for (const auto &[entity, bounds] : file.bounds_of_entity)
        if (entity.first == dimension)
          around[entity] = {entity.second};
      for (long d = dimension; d > 0; --d)
        for (const auto &[entity, bounds] : file.bounds_of_entity)
          if (entity.first == d)
            for (const long tag : bounds)
              around[{d - 1, std::abs(tag)}].insert(around[entity].begin(),
                                                    around[entity].end());
      return around;
    }


    /** The entity of each face, or 0 if the face must stay flat. */
    std::vector<long>
    entities_of(const std::vector<Element> &faces, const ElementMesh &file)
    {
      const unsigned int dimension = faces[0].dimension();
      std::map<Indices, long> listed;
      for (const Element &element : file.elements)
        if (element.dimension() == dimension)
          listed[sorted(element.nodes)] = element.entity;
      std::map<Position, std::set<unsigned int>> nodes_at;
      for (const Element &face : faces)
        for (const unsigned int v : face.nodes)
          nodes_at[file.nodes[v]].insert(v);

      // Gmsh saves only the faces of physical groups, but places all nodes.
      auto around = entities_around(file, dimension);
      const auto of_corners = [&](const Element &face) {
        std::map<long, unsigned int> counts;
        unsigned int n_placed = 0;
        for (const unsigned int v : face.nodes)
          if (v < file.entity_of_node.size())
            {
              const std::set<long> &tags = around[file.entity_of_node[v]];
              n_placed += tags.empty() ? 0 : 1;
              for (const long tag : tags)
                ++counts[tag];
            }
        std::vector<long> common;
        for (const auto &[tag, count] : counts)
          if (count == n_placed)
            common.push_back(tag);
        return common.size() == 1 ? common[0] : 0;
      };

      std::vector<long> entities;
      for (const Element &face : faces)
        {
          const auto known = listed.find(sorted(face.nodes));
          // The two sides of a screen must stay together.
          const bool is_screen =
            std::any_of(face.nodes.begin(),
                        face.nodes.end(),
                        [&](const unsigned int v) {
                          return nodes_at[file.nodes[v]].size() > 1;
                        });
          entities.push_back(is_screen             ? 0 :
                             known != listed.end() ? known->second :
                                                     of_corners(face));
        }
      return entities;
    }


    /** Gmsh numbers the ends of all curves first, and then each curve's nodes
     * in a row. That tells its files in version 2 from those of others. */
    bool
    is_numbered_by_gmsh(const Indices &chain)
    {
      if (chain.size() < 3)
        return false;
      const auto [least, most] =
        std::minmax_element(chain.begin() + 1, chain.end() - 1);
      return *most - *least + 3 == chain.size() &&
             std::max(chain.front(), chain.back()) < *least &&
             std::min(chain.front(), chain.back()) + 2 < *least;
    }


    class Recovery
    {
    public:
      Recovery(const std::vector<Element> &faces, ElementMesh &file)
        : faces(faces)
        , file(file)
        , entities(entities_of(faces, file))
      {
        for (unsigned int f = 0; f < faces.size(); ++f)
          for (const Edge &edge : edges_of(f))
            faces_at[edge].push_back(f);
        for (const auto &[edge, around] : faces_at)
          if (faces[0].dimension() == 1 || around.size() != 2 ||
              entities[around[0]] != entities[around[1]])
            {
              along_curves[edge.first].push_back(edge.second);
              along_curves[edge.second].push_back(edge.first);
            }
      }

      RecoveredFaces
      run()
      {
        const std::vector<Indices> chains = find_chains();
        is_of_gmsh =
          !file.entity_of_node.empty() ||
          std::any_of(chains.begin(), chains.end(), is_numbered_by_gmsh);
        for (const Indices &chain : chains)
          bend_between_kinks(chain);

        std::map<long, Indices> patches;
        for (unsigned int f = 0; f < faces.size(); ++f)
          if (faces[f].dimension() == 2)
            patches[entities[f]].push_back(f);
        for (const auto &[entity, patch] : patches)
          if (!is_plane(patch) &&
              (entity == 0 || has_kink(patch) || !bend_patch(patch)))
            rough.insert(entity);

        RecoveredFaces result;
        for (unsigned int f = 0; f < faces.size(); ++f)
          if (const auto edges = edges_of(f);
              std::any_of(edges.begin(), edges.end(), [&](const Edge &edge) {
                return bent.count(edge) > 0;
              }))
            result[sorted(faces[f].nodes)] = curved_face(f);
        return result;
      }

    private:
      /** The nodes inside an edge, by their ways from the chord. */
      struct BentEdge
      {
        std::array<Vector, order - 1> ways{};
        double misfit = 0;

        /** The number of the first node, once it is in the file. */
        unsigned int first_node = 0;
      };

      Vector
      at(const unsigned int v) const
      {
        return to_point<3>(file.nodes[v]);
      }

      Vector
      on_chord(const Edge &edge, const unsigned int i) const
      {
        return at(edge.first) +
               (i + 1.) / order * (at(edge.second) - at(edge.first));
      }

      std::vector<Edge>
      edges_of(const unsigned int f) const
      {
        std::vector<Edge> edges;
        for (const Indices &ends : topology_of(faces[f].type.shape).edges)
          edges.emplace_back(
            std::minmax(faces[f].nodes[ends[0]], faces[f].nodes[ends[1]]));
        return edges;
      }

      std::set<long>
      entities_at(const Edge &edge) const
      {
        std::set<long> all;
        for (const unsigned int f : faces_at.at(edge))
          all.insert(entities[f]);
        return all;
      }

      double
      most_turn() const
      {
        return is_of_gmsh ? most_turn_of_gmsh : most_turn_of_others;
      }

      /** The nodes of each curve, in their order. */
      std::vector<Indices>
      find_chains() const
      {
        const auto is_end = [&](const unsigned int v) {
          const Indices &next = along_curves.at(v);
          return next.size() != 2 ||
                 (v < file.entity_of_node.size() &&
                  file.entity_of_node[v].first == 0) ||
                 entities_at(std::minmax(v, next[0])) !=
                   entities_at(std::minmax(v, next[1]));
        };
        std::vector<Indices> chains;
        std::set<Edge> seen;
        for (const bool from_ends : {true, false})
          for (const auto &[start, neighbors] : along_curves)
            for (const unsigned int second : neighbors)
              if ((!from_ends || is_end(start)) &&
                  entities_at(std::minmax(start, second)) !=
                    std::set<long>{0} &&
                  seen.emplace(std::minmax(start, second)).second)
                {
                  Indices &chain = chains.emplace_back(Indices{start, second});
                  while (chain.back() != start && !is_end(chain.back()))
                    {
                      const Indices &next = along_curves.at(chain.back());
                      chain.push_back(
                        next[next[0] == chain[chain.size() - 2] ? 1 : 0]);
                      seen.emplace(
                        std::minmax(chain.back(), chain[chain.size() - 2]));
                    }
                }
        return chains;
      }

      void
      bend_between_kinks(const Indices &chain)
      {
        const std::size_t last = chain.size() - 1;
        std::vector<double> turns(last);
        std::vector<double> curvatures(last + 1);
        for (std::size_t i = 1; i < last; ++i)
          {
            const Vector in = at(chain[i]) - at(chain[i - 1]);
            const Vector out = at(chain[i + 1]) - at(chain[i]);
            turns[i] = (unit(out) - unit(in)).norm();
            curvatures[i] = turns[i] / (in.norm() + out.norm());
          }
        const auto is_straight = [&](const std::size_t i) {
          return i > 0 && i < last && turns[i] < least_turn;
        };
        const auto is_kink = [&](const std::size_t i) {
          return !(turns[i] < most_turn()) ||
                 (turns[i] > sudden_turn &&
                  ((is_straight(i - 1) && is_straight(i - 2)) ||
                   (is_straight(i + 1) && is_straight(i + 2)))) ||
                 (last > 2 && !is_straight(i) &&
                  std::max(curvatures[i - 1], curvatures[i + 1]) <
                    0.15 * curvatures[i]);
        };
        bool is_curved = false;
        for (std::size_t i = 1, first = 0; i <= last; ++i)
          if (i == last || is_kink(i))
            {
              if (is_curved &&
                  (i - first >= 4 || (is_of_gmsh && i - first == last)))
                bend_curve({chain.begin() + first, chain.begin() + i + 1});
              first = i;
              is_curved = false;
            }
          else
            is_curved = is_curved || !is_straight(i);
      }

      /** Whether a neighbor goes on along the circle through the first three
       * nodes, or along its tangent. */
      bool
      continues_circle(const Indices &chain) const
      {
        const Vector start = at(chain[0]);
        const Vector chord = at(chain[1]) - start;
        const Vector bend = bend_towards(chord, at(chain[2]) - start);
        const Vector tangent = on_arc(chord, bend, 1e-8);
        const Indices &next = along_curves.at(chain[0]);
        return std::any_of(next.begin(), next.end(), [&](const unsigned int v) {
          return v != chain[1] &&
                 ((bend_towards(chord, at(v) - start) - bend).norm() <
                    least_turn ||
                  (unit(tangent) + unit(at(v) - start)).norm() < least_turn);
        });
      }

      /** Each of up to four nodes near an edge gives it a bend. These are equal
       * on a circle, and are interpolated along any other curve. */
      void
      bend_curve(const Indices &chain)
      {
        const std::size_t n = chain.size();
        std::vector<double> lengths(n);
        for (std::size_t i = 1; i < n; ++i)
          lengths[i] =
            lengths[i - 1] + (at(chain[i]) - at(chain[i - 1])).norm();
        const bool is_checked =
          n > 4 || continues_circle(chain) ||
          continues_circle({chain.rbegin(), chain.rend()});

        std::map<Edge, BentEdge> own;
        double bulges = 0;
        double misfits = 0;
        for (std::size_t e = 0; e + 1 < n; ++e)
          {
            const Vector chord = at(chain[e + 1]) - at(chain[e]);

            // Newton's divided differences, with the nearest nodes first.
            std::vector<double> places;
            std::vector<Vector> differences;
            for (std::size_t step = 1; step <= 4; ++step)
              for (const std::size_t i : {e - step, e + 1 + step})
                if (i < n && places.size() < 4 && chain[i] != chain[e] &&
                    chain[i] != chain[e + 1])
                  {
                    Vector next =
                      bend_towards(chord, at(chain[i]) - at(chain[e]));
                    for (std::size_t j = 0; j < places.size(); ++j)
                      next = (next - differences[j]) / (lengths[i] - places[j]);
                    places.push_back(lengths[i]);
                    differences.push_back(next);
                  }

            BentEdge &edge = own[std::minmax(chain[e], chain[e + 1])];
            for (unsigned int i = 1; i < order; ++i)
              {
                const double t = 1. * i / order;
                Vector bend;
                double last_term = 0;
                double product = 1;
                for (std::size_t j = 0; j < places.size(); ++j)
                  {
                    bend += product * differences[j];
                    last_term = j > 0 ? (product * differences[j]).norm() : 0;
                    product *= lengths[e] + t * chord.norm() - places[j];
                  }
                edge.ways[chain[e] < chain[e + 1] ? i - 1 : order - 1 - i] =
                  on_arc(chord, bend, t) - t * chord;
                edge.misfit = std::max(
                  edge.misfit,
                  t * (1 - t) * chord.norm() *
                    std::max(last_term,
                             is_checked ? 0 : unchecked_share * bend.norm()));
              }
            bulges += edge.ways[order / 2 - 1].norm();
            misfits += edge.misfit;
          }
        if (misfits < most_share * bulges)
          bent.merge(own);
      }

      /** Between the two faces of an edge inside a patch, or else zero. */
      double
      turn_at(const Edge &edge) const
      {
        if (is_on_curve(edge))
          return 0;
        Vector sum;
        for (const unsigned int f : faces_at.at(edge))
          {
            Vector inwards;
            for (const unsigned int v : faces[f].nodes)
              inwards += at(v) - at(edge.first);
            sum += unit(across(inwards, at(edge.second) - at(edge.first)));
          }
        return sum.norm();
      }

      bool
      is_on_curve(const Edge &edge) const
      {
        const auto next = along_curves.find(edge.first);
        return next != along_curves.end() && std::count(next->second.begin(),
                                                        next->second.end(),
                                                        edge.second) > 0;
      }

      bool
      is_plane(const Indices &patch) const
      {
        for (const unsigned int f : patch)
          for (const Edge &edge : edges_of(f))
            if (turn_at(edge) > least_turn)
              return false;
        return true;
      }

      /** A sudden turn beside a node where all is plane, or a sharp one
       * between facets of several corners. */
      bool
      has_kink(const Indices &patch) const
      {
        double greatest = 0;
        bool has_polygons = false;
        std::map<unsigned int, double> at_node;
        std::map<unsigned int, double> near_node;
        for (const unsigned int f : patch)
          for (const Edge &edge : edges_of(f))
            {
              const double turn = turn_at(edge);
              greatest = std::max(greatest, turn);
              has_polygons |= faces[f].nodes.size() > 3 ||
                              (turn < least_turn && !is_on_curve(edge));
              for (const unsigned int v : {edge.first, edge.second})
                at_node[v] = std::max(at_node[v], turn);
              for (const unsigned int v : faces[f].nodes)
                near_node[v] = std::max(near_node[v], turn);
            }
        return greatest > (is_of_gmsh && !has_polygons ?
                             most_turn_of_triangles :
                             most_turn()) ||
               (!is_of_gmsh && at_node.size() < 12) ||
               std::any_of(at_node.begin(),
                           at_node.end(),
                           [&](const auto &node) {
                             return along_curves.count(node.first) == 0 &&
                                    node.second < least_turn &&
                                    near_node[node.first] > sudden_turn;
                           });
      }

      /** The corners of a face and of the nearest in its patch, with the
       * middles of their edges on curves. */
      std::vector<Vector>
      points_around(const unsigned int face) const
      {
        std::vector<Vector> points;
        Indices queue{face};
        Indices taken;
        const auto is_new = [](Indices &known, const unsigned int i) {
          if (std::count(known.begin(), known.end(), i) > 0)
            return false;
          known.push_back(i);
          return true;
        };
        for (std::size_t next = 0; next < queue.size() && taken.size() < 32;
             ++next)
          {
            for (const unsigned int v : faces[queue[next]].nodes)
              if (is_new(taken, v))
                points.push_back(at(v));
            for (const Edge &edge : edges_of(queue[next]))
              if (!is_on_curve(edge))
                for (const unsigned int f : faces_at.at(edge))
                  is_new(queue, f);
              else if (const auto curve = bent.find(edge); curve != bent.end())
                points.push_back(on_chord(edge, order / 2 - 1) +
                                 curve->second.ways[order / 2 - 1]);
          }
        return points;
      }

      /** An edge takes the mean of what its two faces say. False if the fits
       * are too poor. */
      bool
      bend_patch(const Indices &patch)
      {
        bool has_inner_node = false;
        for (const unsigned int f : patch)
          for (const unsigned int v : faces[f].nodes)
            has_inner_node |= along_curves.count(v) == 0;

        std::map<unsigned int, std::pair<LocalSurface, double>> own;
        std::map<Edge, BentEdge> edges;
        double bulges = 0;
        double misfits = 0;
        for (const unsigned int f : patch)
          {
            const FaceChart flat(faces[f], file.nodes);

            const LocalSurface surface(flat, points_around(f), has_inner_node);
            double bulge = 0;
            double misfit = 0;
            for (const Edge &edge : edges_of(f))
              {
                // From a parabola, the nodes come out more evenly than from the
                // chord.
                const Vector to_middle =
                  surface.way_from(on_chord(edge, order / 2 - 1));
                for (unsigned int i = 0; i + 1 < order; ++i)
                  {
                    const Vector point = on_chord(edge, i);
                    const double t = (i + 1.) / order;
                    Vector way = 4 * t * (1 - t) * to_middle;
                    way += surface.way_from(point + way);
                    if (!(way.norm() < flat.size() / 2))
                      return false;
                    bulge = std::max(bulge, way.norm());
                    misfit =
                      std::max(misfit,
                               surface.way_from(point + way, true).norm());
                    if (!is_on_curve(edge))
                      edges[edge].ways[i] += way / 2;
                  }
              }
            if (!surface.is_checked)
              misfit = std::max(misfit, unchecked_share * bulge);
            own.try_emplace(f, surface, misfit);
            bulges += bulge;
            misfits += misfit;
          }
        if (!(misfits < most_share * bulges))
          return false;
        bent.merge(edges);
        surfaces.merge(own);
        return true;
      }

      unsigned int
      add_node(const Vector &point)
      {
        file.nodes.push_back(to_position<3>(point));
        return file.nodes.size() - 1;
      }

      Element
      curved_face(const unsigned int f)
      {
        Element face = faces[f];
        face.type = {face.type.shape, order, false};
        const std::vector<Edge> edges = edges_of(f);
        for (std::size_t e = 0; e < edges.size(); ++e)
          {
            BentEdge &edge =
              bent.count(edges[e]) > 0 ? bent[edges[e]] : straight[edges[e]];
            if (edge.first_node == 0)
              {
                edge.first_node = file.nodes.size();
                for (unsigned int i = 0; i + 1 < order; ++i)
                  add_node(on_chord(edges[e], i) + edge.ways[i]);
              }
            for (unsigned int i = 0; i + 1 < order; ++i)
              face.nodes.push_back(
                edge.first_node +
                (face.nodes[e] == edges[e].first ? i : order - 2 - i));
            face.misfit = std::max(face.misfit, edge.misfit);
          }

        const FaceChart blended(face, file.nodes);
        if (rough.count(entities[f]) > 0)
          face.misfit = std::max(face.misfit, blended.bulge());
        else if (const auto fit = surfaces.find(f); fit != surfaces.end())
          {
            const auto &[surface, misfit] = fit->second;
            face.type.is_complete = true;
            face.misfit = std::max(face.misfit, misfit);
            for (std::size_t i = blended.corners.size();
                 i < blended.offsets.size();
                 ++i)
              {
                const Vector point = blended.origin + blended.offsets[i];
                const Vector way = surface.way_from(point);
                if (i < face.nodes.size())
                  face.misfit = std::max(face.misfit, way.norm());
                else
                  face.nodes.push_back(add_node(point + way));
              }
          }
        return face;
      }

      const std::vector<Element> &faces;
      ElementMesh &file;
      const std::vector<long> entities;
      bool is_of_gmsh = false;
      std::map<Edge, Indices> faces_at;

      /** The neighbors of each node on a curve. In 3D, curves part *patches*,
       * which are the faces of one entity. */
      std::map<unsigned int, Indices> along_curves;

      std::map<Edge, BentEdge> bent;
      std::map<Edge, BentEdge> straight;

      /** By face, with the misfit. */
      std::map<unsigned int, std::pair<LocalSurface, double>> surfaces;

      /** The entities that are not plane, and got no surface. */
      std::set<long> rough;
    };
  } // namespace
} // namespace dealpw::internal::recovery


namespace dealpw::internal
{
  RecoveredFaces
  recover_curves(const std::vector<Element> &faces, ElementMesh &file)
  {
    if (faces.empty() || !file.may_hide_curves())
      return {};
    return recovery::Recovery(faces, file).run();
  }


  void
  straighten(RecoveredFaces &faces,
             const std::set<unsigned int> &corners,
             const unsigned int n_ends,
             std::vector<Position> &nodes)
  {
    using recovery::order;
    std::map<unsigned int, Position> moves;
    for (auto &[key, face] : faces)
      for (std::size_t e = 0; e < topology_of(face.type.shape).edges.size();
           ++e)
        {
          const unsigned int from = face.nodes[e];
          const unsigned int to = face.nodes[(e + 1) % key.size()];
          if (corners.count(from) + corners.count(to) < n_ends)
            continue;
          const auto start = to_point<3>(nodes[from]);
          for (unsigned int i = 1; i < order; ++i)
            {
              const unsigned int v =
                face.nodes[key.size() + e * (order - 1) + i - 1];
              const auto point =
                start + (to_point<3>(nodes[to]) - start) * i / order;
              face.misfit =
                std::max(face.misfit, point.distance(to_point<3>(nodes[v])));
              moves[v] = to_position<3>(point);
            }
          face.type.is_complete = false;
          face.nodes.resize(face.type.n_nodes());
        }
    for (const auto &[v, position] : moves)
      nodes[v] = position;
  }
} // namespace dealpw::internal
