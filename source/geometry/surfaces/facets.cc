// SPDX-License-Identifier: LGPL-2.1-or-later

#include <boost/pending/disjoint_sets.hpp>

#include "base/points.h"
#include "geometry/surfaces/facets.h"
#include "geometry/surfaces/ridges.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** Facets that stand for a smooth wall turn by less than this angle, are
     * closer to it than this share of the bodies' thickness, and differ in
     * width by less than this factor. */
    constexpr double most_smooth_turn = 0.4;
    constexpr double most_smooth_bulge = 4e-3;
    constexpr double most_smooth_ratio = 5;

    template <int dim>
    Point<dim>
    foot_on_segment(const Point<dim> &from,
                    const Point<dim> &to,
                    const Point<dim> &point)
    {
      const Tensor<1, dim> along = to - from;
      if (along.norm_square() == 0)
        return from;
      return from +
             std::clamp((point - from) * along / along.norm_square(), 0., 1.) *
               along;
    }


    /** The pairs of corners that face each other across a ridge, each as dim ·
     * facet + corner. In 3D the facet that runs backward along the ridge comes
     * first, and in 2D the one that ends at it. */
    template <int dim>
    std::vector<std::array<unsigned int, 2>>
    facing_corners(const Surface<dim> &surface)
    {
      std::vector<std::array<unsigned int, 2>> pairs;
      mending::Ridges(surface).for_each(
        [&](const mending::Ridge &ridge, const mending::Indices &facets) {
          std::array<unsigned int, 2> &pair = pairs.emplace_back();
          for (const unsigned int f : facets)
            pair[mending::runs_forward<dim>(surface.facets[f], ridge) ==
                 (dim == 3)] =
              dim * f + mending::corner_opposite<dim>(surface.facets[f], ridge);
        });
      return pairs;
    }
  } // namespace


  template <int dim>
  std::array<double, dim>
  BodyFacet<dim>::coordinates_of(const Point<dim> &point) const
  {
    const Tensor<1, dim> whole = mending::normal_of(corners);
    std::array<double, dim> weights{};
    for (unsigned int c = 0; c < dim; ++c)
      {
        std::array<Point<dim>, dim> part = corners;
        part[c] = point;
        weights[c] = mending::normal_of(part) * whole / whole.norm_square();
      }
    return weights;
  }


  template <int dim>
  Tensor<1, dim>
  BodyFacet<dim>::smooth_normal(const Point<dim> &point) const
  {
    const std::array<double, dim> weights = coordinates_of(point);
    Tensor<1, dim> sum;
    for (unsigned int c = 0; c < dim; ++c)
      sum += std::clamp(weights[c], 1e-12, 1.) * corner_normals[c];
    return sum / sum.norm();
  }


  template <int dim>
  double
  BodyFacet<dim>::distance(const Point<dim> &point) const
  {
    if (const auto weights = coordinates_of(point);
        *std::min_element(weights.begin(), weights.end()) >= 0)
      return std::abs((point - corners[0]) * normal);
    double least = std::numeric_limits<double>::max();
    for (unsigned int c = 0; c < dim; ++c)
      least =
        std::min(least,
                 foot_on_segment(corners[c], corners[(c + 1) % dim], point)
                   .distance(point));
    return least;
  }


  template <int dim>
  Point<dim>
  Crease<dim>::nearest(const Point<dim> &point) const
  {
    return foot_on_segment(corners[0], corners[1], point);
  }


  template <int dim>
  FacetedSurface<dim>::FacetedSurface(const Surface<dim> &surface,
                                      const bool has_fluid_inside)
    : facets(surface.facets.size())
    , bounds(surface.vertices)
    , diameter(diagonal_of(bounds))
  {
    double total_area = 0;
    double thickness = 0;
    for (std::size_t f = 0; f < facets.size(); ++f)
      {
        BodyFacet<dim> &facet = facets[f];
        facet.corners = mending::points_of(surface, f);
        const Tensor<1, dim> area =
          mending::normal_of(facet.corners) / (dim - 1);
        facet.area = area.norm();
        facet.normal = (has_fluid_inside ? 1 : -1) / facet.area * area;
        facet.id = surface.boundary_ids[f];
        areas[facet.id] += facet.area;
        total_area += facet.area;
        thickness += area * (facet.corners[0] - facets[0].corners[0]);
      }

    // For a ball, this is its radius.
    thickness /= total_area;

    // The corners around a vertex share a normal, up to the sharp edges.
    boost::disjoint_sets_with_storage<> fans(dim * facets.size());
    boost::disjoint_sets_with_storage<> pieces(facets.size());
    double mean_curvature = 0;
    for (const auto &[first, second] : facing_corners(surface))
      {
        const BodyFacet<dim> &a = facets[first / dim];
        const BodyFacet<dim> &b = facets[second / dim];
        const std::array<Point<dim>, 2> ends{
          {a.corners[(first + 1) % dim], a.corners[(first + dim - 1) % dim]}};
        const double length = dim == 2 ? 1 : ends[0].distance(ends[1]) / 2;
        const double turn =
          2 * std::asin(std::min(1., (a.normal - b.normal).norm() / 2));
        const double bulge = turn * std::max(a.area, b.area) / length / 8;
        const bool is_smooth =
          turn < 1e-6 ||
          (turn < most_smooth_turn && bulge < most_smooth_bulge * thickness &&
           std::max(a.area, b.area) <
             most_smooth_ratio * std::min(a.area, b.area));

        for (unsigned int step = 1; step < dim && is_smooth; ++step)
          fans.union_set(first / dim * dim + (first + step) % dim,
                         second / dim * dim + (second + dim - step) % dim);
        if (is_smooth && a.id == b.id)
          pieces.union_set(first / dim, second / dim);
        else
          {
            const bool is_convex =
              (b.corners[second % dim] - ends[0]) * a.normal > 0;
            creases.push_back({ends,
                               is_smooth ? pi :
                               is_convex ? pi + turn :
                                           pi - turn,
                               {{a.id, b.id}}});
          }
        if (turn >= most_smooth_turn)
          continue;

        // A parabola through the vertices is on average 2/3 of its bulge away.
        const double area = std::min(a.area, b.area);
        faceting.bulge +=
          (dim == 2 ? 1 : 1.5) * area / total_area * turn * area / length / 12;
        mean_curvature += turn * length / total_area;
        if (bulge > greatest_bulge)
          {
            greatest_bulge = bulge;
            faceting.center = to_position<dim>(ends[0]);
          }
      }
    faceting.radius = 1 / std::max(mean_curvature, 1 / thickness);
    greatest_bulge = std::min(greatest_bulge, most_smooth_bulge * thickness);

    // With areas as weights, the changes of the normals cancel, and no flux is
    // lost through the wall.
    std::vector<Tensor<1, dim>> sums(dim * facets.size());
    for (unsigned int c = 0; c < sums.size(); ++c)
      sums[fans.find_set(c)] += facets[c / dim].area * facets[c / dim].normal;
    for (unsigned int c = 0; c < sums.size(); ++c)
      {
        BodyFacet<dim> &facet = facets[c / dim];
        facet.piece = pieces.find_set(c / dim);

        // The tip of a cone has no normal.
        const Tensor<1, dim> &sum = sums[fans.find_set(c)];
        facet.corner_normals[c % dim] =
          sum * facet.normal > std::cos(most_smooth_turn) * sum.norm() ?
            sum / sum.norm() :
            facet.normal;
      }
  }


  template <int dim>
  GridLines
  FacetedSurface<dim>::planes_of_edges() const
  {
    std::array<std::map<double, double>, dim> weights;
    double total = 0;
    for (const Crease<dim> &crease : creases)
      if (const auto &[from, to] = crease.corners; crease.is_sharp())
        {
          const double weight =
            (crease.angle - pi) * (dim == 2 ? 1 : from.distance(to));
          total += weight;
          for (unsigned int a = 0; a < dim; ++a)
            if (from[a] == to[a])
              weights[a][from[a]] += weight;
        }

    GridLines planes;
    for (unsigned int a = 0; a < dim; ++a)
      {
        for (const auto &[level, weight] : weights[a])
          if (weight > 0.02 * total)
            planes[a].push_back(level);
        std::stable_sort(planes[a].begin(),
                         planes[a].end(),
                         [&](const double x, const double y) {
                           return weights[a].at(x) > weights[a].at(y);
                         });
      }
    return planes;
  }


  template struct BodyFacet<2>;
  template struct BodyFacet<3>;
  template struct Crease<2>;
  template struct Crease<3>;
  template struct FacetedSurface<2>;
  template struct FacetedSurface<3>;
} // namespace dealpw::internal
