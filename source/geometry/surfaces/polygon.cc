// SPDX-License-Identifier: LGPL-2.1-or-later

#include "geometry/surfaces/polygon.h"

namespace dealpw::internal::mending
{
  namespace
  {
    using PlanePoint = dealii::Point<2>;

    /** Positive if c lies to the left of the line from a to b. */
    double
    turn(const PlanePoint &a, const PlanePoint &b, const PlanePoint &c)
    {
      return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    }


    const PlanePoint &
    point_at(const Polygon &polygon, const std::size_t i)
    {
      return polygon[i % polygon.size()].point;
    }


    bool
    encloses(const Polygon &polygon, const PlanePoint &point)
    {
      bool is_inside = false;
      for (std::size_t i = 0; i < polygon.size(); ++i)
        {
          const PlanePoint &a = point_at(polygon, i);
          const PlanePoint &b = point_at(polygon, i + 1);
          if ((a[1] > point[1]) != (b[1] > point[1]) &&
              (turn(a, b, point) > 0) == (b[1] > a[1]))
            is_inside = !is_inside;
        }
      return is_inside;
    }


    /** Whether the line from a corner to a point stays inside the polygon. */
    bool
    sees(const Polygon &polygon, const std::size_t corner, const PlanePoint &to)
    {
      const PlanePoint &from = point_at(polygon, corner);
      const PlanePoint &before = point_at(polygon, corner + polygon.size() - 1);
      const PlanePoint &after = point_at(polygon, corner + 1);
      const int n_left =
        (turn(before, from, to) > 0) + (turn(from, after, to) > 0);
      if (n_left < (turn(before, from, after) > 0 ? 2 : 1))
        return false;
      for (std::size_t i = 0; i < polygon.size(); ++i)
        {
          const PlanePoint &a = point_at(polygon, i);
          const PlanePoint &b = point_at(polygon, i + 1);
          if (turn(a, b, from) * turn(a, b, to) < 0 &&
              turn(from, to, a) * turn(from, to, b) <= 0)
            return false;
        }
      return true;
    }


    /** Join a hole by its rightmost corner to the nearest corner further right
     * that sees it. The holes further right must have been joined. */
    void
    join_hole(Polygon &polygon, Polygon hole)
    {
      std::reverse(hole.begin(), hole.end());
      std::rotate(hole.begin(),
                  std::max_element(hole.begin(),
                                   hole.end(),
                                   [](const PolygonCorner &a,
                                      const PolygonCorner &b) {
                                     return a.point[0] < b.point[0];
                                   }),
                  hole.end());
      const PlanePoint start = hole[0].point;
      std::vector<std::pair<double, std::size_t>> candidates;
      for (std::size_t i = 0; i < polygon.size(); ++i)
        if (polygon[i].point[0] > start[0])
          candidates.emplace_back(start.distance(polygon[i].point), i);
      std::sort(candidates.begin(), candidates.end());
      const auto found =
        std::find_if(candidates.begin(),
                     candidates.end(),
                     [&](const auto &candidate) {
                       return sees(polygon, candidate.second, start);
                     });

      // Only rims that cross have none, and their surface is refused later.
      const std::size_t corner = found == candidates.end() ? 0 : found->second;
      hole.push_back(hole[0]);
      hole.push_back(polygon[corner]);
      polygon.insert(polygon.begin() + corner + 1, hole.begin(), hole.end());
    }
  } // namespace


  std::map<unsigned int, Polygon>
  join_nested(const std::vector<Polygon> &polygons)
  {
    std::vector<dealii::BoundingBox<2>> boxes;
    std::vector<double> keys;
    for (const Polygon &polygon : polygons)
      {
        auto &box = boxes.emplace_back(box_around(polygon[0].point));
        for (const PolygonCorner &corner : polygon)
          box.merge_with(box_around(corner.point));
        keys.push_back(-box.upper_bound(0));
      }
    const BoxTree<2> tree(boxes.size(),
                          [&](const unsigned int i) { return boxes[i]; });

    // A polygon comes after those around it: they reach further right, and so
    // have lesser keys.
    std::map<unsigned int, Polygon> regions;
    for (const unsigned int i : sorting_order(keys))
      {
        const PlanePoint probe =
          (polygons[i][0].point + polygons[i][1].point) / 2;
        unsigned int parent = i;
        for (const unsigned int j : tree.find(box_around(probe)))
          if (keys[j] < keys[i] && (parent == i || keys[j] > keys[parent]) &&
              encloses(polygons[j], probe))
            parent = j;
        if (regions.count(parent) > 0)
          join_hole(regions[parent], polygons[i]);
        else
          regions[i] = polygons[i];
      }
    return regions;
  }


  std::vector<Facet<3>>
  triangulate(const Polygon &polygon, const Ridges &taken)
  {
    const unsigned int n = polygon.size();
    Indices before(n);
    Indices after(n);
    for (unsigned int i = 0; i < n; ++i)
      {
        before[i] = (i + n - 1) % n;
        after[i] = (i + 1) % n;
      }
    const BoxTree<2> tree(n, [&](const unsigned int i) {
      return box_around(polygon[i].point);
    });

    const auto can_cut = [&](const Facet<3> &ear, const double least_sine) {
      const PlanePoint &a = polygon[ear[0]].point;
      const PlanePoint &b = polygon[ear[1]].point;
      const PlanePoint &c = polygon[ear[2]].point;
      const double area = turn(a, b, c);
      if (area <= least_sine * a.distance(b) * b.distance(c) ||
          taken.contains(
            ridge_between(polygon[ear[0]].vertex, polygon[ear[2]].vertex)))
        return false;

      // A corner on the diagonal would leave a degenerate triangle.
      dealii::BoundingBox<2> box(std::array<PlanePoint, 3>{{a, b, c}});
      box.extend(1e-4 * diagonal_of(box));
      bool is_empty = true;
      tree.search(box, [&](const unsigned int i) {
        const PlanePoint &p = polygon[i].point;
        is_empty = after[before[i]] != i || p == a || p == b || p == c ||
                   turn(a, b, p) < 0 || turn(b, c, p) < 0 ||
                   turn(c, a, p) < -1e-4 * area;
        return is_empty;
      });
      return is_empty;
    };

    // Each round that finds no ear admits flatter ones, and the last admits
    // any.
    constexpr std::array<double, 3> least_sines{{1e-2, 1e-5, 0}};
    std::size_t round = 0;
    std::vector<Facet<3>> triangles;
    for (unsigned int i = 0, left = n, misses = 0; left > 2; i = after[i])
      {
        const Facet<3> ear{{before[i], i, after[i]}};
        if (left == 3 || round == least_sines.size() ||
            can_cut(ear, least_sines[round]))
          {
            const Facet<3> triangle{{polygon[ear[0]].vertex,
                                     polygon[i].vertex,
                                     polygon[ear[2]].vertex}};
            if (triangle[0] != triangle[1] && triangle[1] != triangle[2] &&
                triangle[0] != triangle[2])
              triangles.push_back(triangle);
            after[ear[0]] = ear[2];
            before[ear[2]] = ear[0];
            --left;
            misses = 0;

            // Skipping a corner avoids a fan of thin triangles.
            i = ear[2];
          }
        else if (++misses == left)
          {
            ++round;
            misses = 0;
          }
      }
    return triangles;
  }
} // namespace dealpw::internal::mending
