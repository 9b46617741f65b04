// SPDX-License-Identifier: LGPL-2.1-or-later


#include "geometry/surfaces/cut_cell.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** A convex part of a facet. */
    template <int dim>
    using Shard = std::vector<Point<dim>>;

    /** Remove the part below a plane from a shard, and return it. */
    template <int dim>
    Shard<dim>
    split_off_below(Shard<dim> &shard,
                    const unsigned int axis,
                    const double level)
    {
      const auto is_above = [&](const Point<dim> &point) {
        return point[axis] > level;
      };
      if (std::all_of(shard.begin(), shard.end(), is_above))
        return {};
      if (std::none_of(shard.begin(), shard.end(), is_above))
        return std::exchange(shard, {});

      std::array<Shard<dim>, 2> parts;
      for (std::size_t i = 0; i < shard.size(); ++i)
        {
          const Point<dim> &from = shard[i];
          const Point<dim> &to = shard[(i + 1) % shard.size()];
          parts[is_above(from) ? 1 : 0].push_back(from);
          if (is_above(from) != is_above(to) && (dim == 3 || i == 0))
            for (Shard<dim> &part : parts)
              part.push_back(from + (level - from[axis]) /
                                      (to[axis] - from[axis]) * (to - from));
        }
      shard = parts[1];
      return parts[0];
    }


    /** The area and the centroid. */
    template <int dim>
    std::pair<double, Point<dim>>
    measure_shard(const Shard<dim> &shard)
    {
      if (shard.size() < dim)
        return {};
      if constexpr (dim == 2)
        return {shard[0].distance(shard[1]),
                shard[0] + (shard[1] - shard[0]) / 2};
      else
        {
          double area = 0;
          Tensor<1, dim> moment;
          for (std::size_t i = 2; i < shard.size(); ++i)
            {
              const Tensor<1, dim> a = shard[i - 1] - shard[0];
              const Tensor<1, dim> b = shard[i] - shard[0];
              const double part = cross_product_3d(a, b).norm() / 2;
              area += part;
              moment += part / 3 * (a + b);
            }
          return {area, area > 0 ? shard[0] + moment / area : shard[0]};
        }
    }


    /** Sorts shards into bins. In each bin, the largest shard stands for all
     * of its piece that have about its normal. */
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
          Shard<dim> shard,
          const std::size_t place = 0)
      {
        if constexpr (axis == dim)
          add_to_bin(facet, shard, bins[place]);
        else
          {
            const std::vector<double> &own = edges[axis];
            double lowest = own.back();
            for (const Point<dim> &corner : shard)
              lowest = std::min(lowest, corner[axis]);
            std::size_t end =
              std::lower_bound(own.begin() + 1, own.end() - 1, lowest) -
              own.begin();
            for (; shard.size() >= dim; ++end)
              add<axis + 1>(facet,
                            end + 1 < own.size() ?
                              split_off_below<dim>(shard, axis, own[end]) :
                              std::exchange(shard, {}),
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
                 const Shard<dim> &shard,
                 std::vector<Group> &groups)
      {
        const auto [area, centroid] = measure_shard<dim>(shard);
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

    std::vector<std::pair<const BodyFacet<dim> *, Shard<dim>>> shards;
    std::vector<Point<dim>> corners;
    double area = 0;
    for (const BodyFacet<dim> *const facet : bodies.facets_in(surroundings))
      {
        Shard<dim> shard(facet->corners.begin(), facet->corners.end());
        for (unsigned int a = 0; a < dim; ++a)
          {
            split_off_below<dim>(shard,
                                 a,
                                 box.lower_bound(a) +
                                   tolerances[2 * a] * facet->normal[a]);
            shard =
              split_off_below<dim>(shard,
                                   a,
                                   box.upper_bound(a) +
                                     tolerances[2 * a + 1] * facet->normal[a]);
          }
        if (const double own = measure_shard<dim>(shard).first; own > 0)
          {
            area += own;
            corners.insert(corners.end(), shard.begin(), shard.end());
            shards.emplace_back(facet, shard);
          }
      }

    // A wall may merely touch the cell along an edge.
    if (area < 1e-10 * box.volume() / box.side_length(0))
      return {};
    WallBins<dim> bins(BoundingBox<dim>(corners), n_bins);
    for (const auto &[facet, shard] : shards)
      bins.add(*facet, shard);
    return bins.points();
  }


  template std::map<types::boundary_id, FacePoints<2>>
  sample_walls(const BodyGeometry<2> &, const TolerantBox<2> &, unsigned int);
  template std::map<types::boundary_id, FacePoints<3>>
  sample_walls(const BodyGeometry<3> &, const TolerantBox<3> &, unsigned int);
} // namespace dealpw::internal
