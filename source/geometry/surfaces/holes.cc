// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "geometry/surfaces/mending_steps.h"
#include "geometry/surfaces/polygon.h"

// The openings of a surface in 3D.
namespace dealpw::internal::mending
{
  namespace
  {
    struct Rim
    {
      Indices vertices;

      /** The id of a facet beside it. */
      dealii::types::boundary_id id = 0;
    };


    /** The open edges as loops that pass no vertex twice. Each vertex has an
     * even number of them. */
    std::vector<Rim>
    find_rims(const Surface<3> &surface, const Ridges &ridges)
    {
      // The facet of each edge that is left, in both directions.
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> edges;
      for (const auto &[ridge, facet] : ridges.open())
        edges[ridge] = edges[{ridge.second, ridge.first}] = facet;

      std::vector<Rim> rims;
      std::vector<bool> is_on_path(surface.vertices.size());
      Indices path;
      while (!edges.empty())
        {
          if (path.size() < 2)
            {
              if (!path.empty())
                is_on_path[path[0]] = false;
              path = {edges.begin()->first.first};
              is_on_path[path[0]] = true;
            }
          const auto edge = edges.lower_bound({path.back(), 0});
          const unsigned int next = edge->first.second;
          const unsigned int facet = edge->second;
          edges.erase(edge);
          edges.erase({next, path.back()});
          if (is_on_path[next])
            {
              Rim &rim =
                rims.emplace_back(Rim{{next}, surface.boundary_ids[facet]});
              for (; path.back() != next; path.pop_back())
                {
                  rim.vertices.push_back(path.back());
                  is_on_path[path.back()] = false;
                }
            }
          else
            {
              path.push_back(next);
              is_on_path[next] = true;
            }
        }
      return rims;
    }


    /** Twice the area that the rim encloses, times its normal. */
    dealii::Tensor<1, 3>
    area_vector(const Surface<3> &surface, const Indices &rim)
    {
      dealii::Tensor<1, 3> sum;
      const dealii::Point<3> &origin = surface.vertices[rim[0]];
      for (std::size_t i = 2; i < rim.size(); ++i)
        sum += cross_product_3d(surface.vertices[rim[i - 1]] - origin,
                                surface.vertices[rim[i]] - origin);
      return sum;
    }


    /** The rim as it is seen against `normal`, counterclockwise. */
    Polygon
    projected(const Surface<3> &surface,
              Indices rim,
              const dealii::Tensor<1, 3> &normal)
    {
      if (area_vector(surface, rim) * normal < 0)
        std::reverse(rim.begin(), rim.end());
      unsigned int axis = 0;
      for (unsigned int d = 1; d < 3; ++d)
        if (std::abs(normal[d]) < std::abs(normal[axis]))
          axis = d;
      const auto x =
        cross_product_3d(dealii::Point<3>::unit_vector(axis), normal);
      const auto y = cross_product_3d(normal, x);
      Polygon polygon;
      for (const unsigned int v : rim)
        polygon.push_back(
          {dealii::Point<2>(surface.vertices[v] * x, surface.vertices[v] * y),
           v});
      return polygon;
    }


    /** The rims in one plane x[a] = const form a group, and each other rim is a
     * group by itself. Returns the normal and the rims of each group. */
    std::vector<std::pair<dealii::Tensor<1, 3>, Indices>>
    group_by_planes(const Surface<3> &surface,
                    const std::vector<Rim> &rims,
                    const double tolerance)
    {
      std::vector<std::pair<dealii::Tensor<1, 3>, Indices>> groups;
      std::array<std::map<double, std::size_t>, 3> planes;
      for (unsigned int r = 0; r < rims.size(); ++r)
        {
          const auto box = bounds_of(surface.vertices, rims[r].vertices);
          unsigned int axis = 0;
          while (axis < 3 && box.side_length(axis) > tolerance)
            ++axis;
          if (axis == 3)
            {
              const auto normal = area_vector(surface, rims[r].vertices);
              groups.emplace_back(normal.norm() > 0 ? normal / normal.norm() :
                                                      normal,
                                  Indices{r});
              continue;
            }
          const double level = box.lower_bound(axis);
          const auto plane = planes[axis].lower_bound(level - tolerance);
          if (plane != planes[axis].end() && plane->first <= level + tolerance)
            groups[plane->second].second.push_back(r);
          else
            {
              planes[axis][level] = groups.size();
              groups.emplace_back(dealii::Point<3>::unit_vector(axis),
                                  Indices{r});
            }
        }
      return groups;
    }
  } // namespace


  std::vector<Patch>
  close_openings(Surface<3> &surface,
                 const Ridges &ridges,
                 const double tolerance)
  {
    const std::vector<Rim> rims = find_rims(surface, ridges);
    std::vector<Patch> patches;
    for (const auto &[normal, members] :
         group_by_planes(surface, rims, tolerance))
      {
        std::vector<Polygon> polygons;
        for (const unsigned int r : members)
          polygons.push_back(projected(surface, rims[r].vertices, normal));

        // Half of a hollow body has one rim inside another.
        for (const auto &[outer, polygon] : join_nested(polygons))
          {
            const Rim &rim = rims[members[outer]];
            Patch &patch = patches.emplace_back(Patch{rim.vertices, {}});
            for (const Facet<3> &facet : triangulate(polygon, ridges))
              {
                patch.facets.push_back(surface.facets.size());
                surface.facets.push_back(facet);
                surface.boundary_ids.push_back(rim.id);
              }
          }
      }
    return patches;
  }
} // namespace dealpw::internal::mending
