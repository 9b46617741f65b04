// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <tuple>

#include "geometry/surfaces/mending_steps.h"

// The openings of a surface in 2D, which are closed by joining the ends of its
// curves in pairs.
namespace dealpw::internal::mending
{
  std::vector<Patch>
  close_openings(Surface<2> &surface,
                 const Ridges &ridges,
                 const double tolerance)
  {
    // The facet at each end that is still open, by the end's vertex.
    std::map<unsigned int, unsigned int> ends;
    for (const auto &[ridge, facet] : ridges.open())
      ends[ridge.first] = facet;

    const std::vector<dealii::Point<2>> &points = surface.vertices;
    const auto runs_back_along_curve = [&](const unsigned int from,
                                           const unsigned int to) {
      const Facet<2> &facet = surface.facets[ends.at(from)];
      const auto back = points[facet[facet[0] == from ? 1 : 0]] - points[from];
      const auto way = points[to] - points[from];
      return back * way > 0.99 * back.norm() * way.norm();
    };
    std::vector<Patch> patches;
    const auto join_ends = [&](const unsigned int a, const unsigned int b) {
      if (ends.count(a) + ends.count(b) < 2 || runs_back_along_curve(a, b) ||
          runs_back_along_curve(b, a))
        return;
      patches.push_back({{a, b}, Indices(1, surface.facets.size())});
      surface.facets.push_back({{a, b}});
      surface.boundary_ids.push_back(surface.boundary_ids[ends.at(a)]);
      ends.erase(a);
      ends.erase(b);
    };

    // On a side of the bounding box, ends are joined in their order along it,
    // since the nearest end may be that of the next body.
    const dealii::BoundingBox<2> box =
      bounds_of_facets(surface, first_indices(surface.facets.size()));
    for (const unsigned int axis : {0, 1})
      for (const double level : {box.lower_bound(axis), box.upper_bound(axis)})
        {
          std::vector<std::pair<double, unsigned int>> row;
          for (const auto &[v, facet] : ends)
            if (std::abs(points[v][axis] - level) <= tolerance)
              row.emplace_back(points[v][1 - axis], v);
          std::sort(row.begin(), row.end());
          for (std::size_t k = 1; k < row.size(); ++k)
            join_ends(row[k - 1].second, row[k].second);
        }

    // Of the others, the nearest are joined first. A radius that doubles keeps
    // the pairs to be sorted few.
    for (int halvings = 20; halvings >= -1; --halvings)
      {
        const double radius = std::ldexp(diagonal_of(box), -halvings);
        Indices open;
        open.reserve(ends.size());
        for (const auto &[v, facet] : ends)
          open.push_back(v);
        const BoxTree<2> tree = tree_of_vertices(surface, open);
        std::vector<std::tuple<double, unsigned int, unsigned int>> pairs;
        for (const unsigned int a : open)
          for (const unsigned int k : tree.find(box_around(points[a], radius)))
            if (const double gap = points[a].distance(points[open[k]]);
                open[k] > a && gap <= radius)
              pairs.emplace_back(gap, a, open[k]);
        std::sort(pairs.begin(), pairs.end());
        for (const auto &[gap, a, b] : pairs)
          join_ends(a, b);
      }
    if (!ends.empty())
      refuse("the surface is not closed: a curve ends at ",
             place_among(surface, Indices{ends.begin()->first}));
    return patches;
  }
} // namespace dealpw::internal::mending
