// SPDX-License-Identifier: LGPL-2.1-or-later

#include "geometry/surfaces/cut_cell.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** A convex part of a facet. */
    template <int dim>
    using Fragment = std::vector<Point<dim>>;

    /** Remove the part below a plane from a fragment, and return it. */
    template <int dim>
    Fragment<dim>
    split_off_below(Fragment<dim> &fragment,
                    const unsigned int axis,
                    const double level)
    {
      const auto is_above = [&](const Point<dim> &point) {
        return point[axis] > level;
      };
      if (std::all_of(fragment.begin(), fragment.end(), is_above))
        return {};
      if (std::none_of(fragment.begin(), fragment.end(), is_above))
        return std::exchange(fragment, {});

      std::array<Fragment<dim>, 2> parts;
      for (std::size_t i = 0; i < fragment.size(); ++i)
        {
          const Point<dim> &from = fragment[i];
          const Point<dim> &to = fragment[(i + 1) % fragment.size()];
          parts[is_above(from) ? 1 : 0].push_back(from);
          if (is_above(from) != is_above(to) && (dim == 3 || i == 0))
            for (Fragment<dim> &part : parts)
              part.push_back(from + (level - from[axis]) /
                                      (to[axis] - from[axis]) * (to - from));
        }
      fragment = parts[1];
      return parts[0];
    }


    template <int dim>
    std::pair<double, Point<dim>>
    area_and_centroid(const Fragment<dim> &fragment)
    {
      if (fragment.size() < dim)
        return {};
      if constexpr (dim == 2)
        return {fragment[0].distance(fragment[1]),
                fragment[0] + (fragment[1] - fragment[0]) / 2};
      else
        {
          double area = 0;
          Tensor<1, dim> moment;
          for (std::size_t i = 2; i < fragment.size(); ++i)
            {
              const Tensor<1, dim> a = fragment[i - 1] - fragment[0];
              const Tensor<1, dim> b = fragment[i] - fragment[0];
              const double part = cross_product_3d(a, b).norm() / 2;
              area += part;
              moment += part / 3 * (a + b);
            }
          return {area, area > 0 ? fragment[0] + moment / area : fragment[0]};
        }
    }


    /** Sorts fragments into bins. In a bin, the fragments of one smooth piece
     * with similar normals share one point: the centroid of the largest. */
    template <int dim>
    class WallBins
    {
    public:
      WallBins(const BoundingBox<dim> &bounds, const unsigned int n_bins)
      {
        double longest = 0;
        for (unsigned int a = 0; a < dim; ++a)
          longest = std::max(longest, bounds.side_length(a));
        for (unsigned int a = 0; a < dim; ++a)
          edges[a] = bin_edges(
            bounds.lower_bound(a),
            bounds.upper_bound(a),
            std::max(1L,
                     std::lround(n_bins * bounds.side_length(a) / longest)));
      }

      template <unsigned int axis = 0>
      void
      add(const BodyFacet<dim> &facet,
          Fragment<dim> fragment,
          const std::size_t place = 0)
      {
        if constexpr (axis == dim)
          add_to_bin(facet, fragment, bins[place]);
        else
          {
            const std::vector<double> &own = edges[axis];
            double lowest = own.back();
            for (const Point<dim> &corner : fragment)
              lowest = std::min(lowest, corner[axis]);
            std::size_t end =
              std::lower_bound(own.begin() + 1, own.end() - 1, lowest) -
              own.begin();
            for (; fragment.size() >= dim; ++end)
              add<axis + 1>(facet,
                            end + 1 < own.size() ?
                              split_off_below<dim>(fragment, axis, own[end]) :
                              std::exchange(fragment, {}),
                            place * own.size() + end);
          }
      }

      std::map<types::boundary_id, FacePoints<dim>>
      points() const
      {
        std::map<types::boundary_id, FacePoints<dim>> walls;
        for (const auto &bin : bins)
          for (const Group &group : bin.second)
            walls[group.facet->id].add(group.point,
                                       group.facet->smooth_normal(group.point),
                                       group.area);
        return walls;
      }

    private:
      struct Group
      {
        const BodyFacet<dim> *facet = nullptr;
        Point<dim> point;
        double largest = 0;
        double area = 0;
      };

      static void
      add_to_bin(const BodyFacet<dim> &facet,
                 const Fragment<dim> &fragment,
                 std::vector<Group> &groups)
      {
        const auto [area, centroid] = area_and_centroid<dim>(fragment);
        if (area == 0)
          return;
        const auto group =
          std::find_if(groups.begin(), groups.end(), [&](const Group &old) {
            return old.facet->piece == facet.piece &&
                   old.facet->normal * facet.normal > 0.92;
          });
        if (group == groups.end())
          groups.push_back({&facet, centroid, area, area});
        else if (area > group->largest)
          *group = {&facet, centroid, area, group->area + area};
        else
          group->area += area;
      }

      std::array<std::vector<double>, dim> edges;
      std::map<std::size_t, std::vector<Group>> bins;
    };
  } // namespace


  template <int dim>
  std::map<types::boundary_id, FacePoints<dim>>
  sample_walls(const BodyGeometry<dim> &bodies,
               const TolerantBox<dim> &cell,
               const unsigned int n_bins)
  {
    const auto &[box, tolerances] = cell;
    const double reach =
      *std::max_element(tolerances.begin(), tolerances.end());
    BoundingBox<dim> surroundings = box;
    surroundings.extend(reach);

    std::vector<std::pair<const BodyFacet<dim> *, Fragment<dim>>> fragments;
    std::vector<Point<dim>> corners;
    double area = 0;
    for (const BodyFacet<dim> *const facet : bodies.facets_in(surroundings))
      {
        Fragment<dim> fragment(facet->corners.begin(), facet->corners.end());
        for (unsigned int a = 0; a < dim; ++a)
          {
            split_off_below<dim>(fragment,
                                 a,
                                 box.lower_bound(a) +
                                   tolerances[2 * a] * facet->normal[a]);
            fragment =
              split_off_below<dim>(fragment,
                                   a,
                                   box.upper_bound(a) +
                                     tolerances[2 * a + 1] * facet->normal[a]);
          }
        if (const double own = area_and_centroid<dim>(fragment).first; own > 0)
          {
            area += own;
            corners.insert(corners.end(), fragment.begin(), fragment.end());
            fragments.emplace_back(facet, fragment);
          }
      }

    // A wall may merely touch the cell along an edge.
    if (area < 1e-10 * box.volume() / box.side_length(0))
      return {};
    WallBins<dim> bins(BoundingBox<dim>(corners), n_bins);
    for (const auto &[facet, fragment] : fragments)
      bins.add(*facet, fragment);
    return bins.points();
  }


  template std::map<types::boundary_id, FacePoints<2>>
  sample_walls(const BodyGeometry<2> &, const TolerantBox<2> &, unsigned int);
  template std::map<types::boundary_id, FacePoints<3>>
  sample_walls(const BodyGeometry<3> &, const TolerantBox<3> &, unsigned int);
} // namespace dealpw::internal
