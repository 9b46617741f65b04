// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <tuple>

#include "geometry/surfaces/mending_steps.h"

// The openings of a surface in 2D.
namespace dealpw::internal::mending
{
  namespace
  {
    /** Joins the ends of curves in pairs. */
    class GapCloser
    {
    public:
      GapCloser(Surface<2> &surface, const Ridges &ridges)
        : surface(surface)
        , open(ridges.open())
        , is_joined(open.size())
      {
        for (const auto &[ridge, facet] : open)
          ends.push_back(ridge.first);
      }

      /** Join neighbors on the line x_axis = level, which bounds the surface.
       * The nearest end may be that of the next body. */
      void
      join_on_line(const unsigned int axis,
                   const double level,
                   const double tolerance)
      {
        std::vector<std::pair<double, unsigned int>> row;
        for (unsigned int i = 0; i < ends.size(); ++i)
          if (!is_joined[i] && std::abs(point(i)[axis] - level) <= tolerance)
            row.emplace_back(point(i)[1 - axis], i);
        std::sort(row.begin(), row.end());
        for (std::size_t k = 1; k < row.size(); ++k)
          join_ends(row[k - 1].second, row[k].second);
      }

      /** Join the ends within this distance, the nearest first. */
      void
      join_within(const double distance)
      {
        Indices left;
        Indices vertices;
        for (unsigned int i = 0; i < ends.size(); ++i)
          if (!is_joined[i])
            {
              left.push_back(i);
              vertices.push_back(ends[i]);
            }
        const BoxTree<2> tree = tree_of_points(surface.vertices, vertices);
        std::vector<std::tuple<double, unsigned int, unsigned int>> pairs;
        for (const unsigned int i : left)
          tree.search(Bounds<2>(point(i), distance), [&](const unsigned int k) {
            const double gap = point(i).distance(point(left[k]));
            if (left[k] > i && gap <= distance)
              pairs.emplace_back(gap, i, left[k]);
            return true;
          });
        std::sort(pairs.begin(), pairs.end());
        for (const auto &[gap, i, j] : pairs)
          join_ends(i, j);
      }

      std::vector<Patch>
      result() const
      {
        for (unsigned int i = 0; i < ends.size(); ++i)
          if (!is_joined[i])
            refuse("the surface is not closed: a curve ends at ",
                   place_of_ridge(surface, open[i].first));
        return patches;
      }

    private:
      const dealii::Point<2> &
      point(const unsigned int i) const
      {
        return surface.vertices[ends[i]];
      }

      /** Whether the way from one end to another leads back along its curve. */
      bool
      turns_back(const unsigned int i, const unsigned int j) const
      {
        const Facet<2> &facet = surface.facets[open[i].second];
        const auto back =
          surface.vertices[facet[corner_opposite<2>(facet, open[i].first)]] -
          point(i);
        const auto way = point(j) - point(i);
        return back * way > 0.99 * back.norm() * way.norm();
      }

      void
      join_ends(const unsigned int i, const unsigned int j)
      {
        if (is_joined[i] || is_joined[j] || turns_back(i, j) ||
            turns_back(j, i))
          return;
        is_joined[i] = is_joined[j] = true;
        patches.push_back(
          {{ends[i], ends[j]}, Indices(1, surface.facets.size())});
        surface.facets.push_back({{ends[i], ends[j]}});
        surface.boundary_ids.push_back(surface.boundary_ids[open[i].second]);
      }

      Surface<2> &surface;
      std::vector<Ridges::Use> open;
      Indices ends;
      std::vector<bool> is_joined;
      std::vector<Patch> patches;
    };
  } // namespace


  std::vector<Patch>
  close_openings(Surface<2> &surface,
                 const Ridges &ridges,
                 const double tolerance)
  {
    Bounds<2> box(surface.vertices[surface.facets[0][0]]);
    for (const Facet<2> &facet : surface.facets)
      for (const unsigned int v : facet)
        box.add(surface.vertices[v]);

    GapCloser closer(surface, ridges);
    for (const unsigned int axis : {0, 1})
      for (const double level : {box.lower[axis], box.upper[axis]})
        closer.join_on_line(axis, level, tolerance);
    for (int halvings = 20; halvings >= -1; --halvings)
      closer.join_within(std::ldexp(box.diameter(), -halvings));
    return closer.result();
  }
} // namespace dealpw::internal::mending
