// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <optional>

#include "geometry/surfaces/mending_steps.h"

namespace dealpw::internal::mending
{
  namespace
  {
    template <int dim>
    struct PlacedFacet
    {
      using Heights = std::array<double, dim>;

      /** How far the other's corners are above this facet's plane. */
      Heights
      heights_of(const PlacedFacet &other) const
      {
        Heights heights{};
        for (unsigned int c = 0; c < dim; ++c)
          heights[c] = (other.corners[c] - corners[0]) * normal;
        return heights;
      }

      /** Whether one of the ridges separates this facet from a coplanar one. */
      bool
      is_separated_from(const PlacedFacet &other, const double tolerance) const
      {
        for (unsigned int c = 0; c < dim; ++c)
          {
            const dealii::Point<dim> &base = corners[(c + 1) % dim];
            dealii::Tensor<1, dim> inwards = corners[c] - base;
            if constexpr (dim == 3)
              inwards = cross_product_3d(normal, corners[(c + 2) % dim] - base);
            double reach = 0;
            for (const dealii::Point<dim> &corner : other.corners)
              reach = std::max(reach, (corner - base) * inwards);
            if (std::min(reach, (corners[c] - base) * inwards) <=
                tolerance * inwards.norm())
              return true;
          }
        return false;
      }

      /** The ends of its intersection with a plane, given the heights of its
       * corners above that plane. */
      std::array<dealii::Point<dim>, 2>
      cut(const Heights &heights) const
      {
        std::array<dealii::Point<dim>, 2> ends;
        unsigned int n = 0;
        for (unsigned int a = 0; a < dim; ++a)
          if (const unsigned int b = (a + 1) % dim;
              (heights[a] > 0) != (heights[b] > 0))
            ends[n++] = corners[a] + heights[a] / (heights[a] - heights[b]) *
                                       (corners[b] - corners[a]);
        return ends;
      }

      std::array<dealii::Point<dim>, dim> corners;

      /** Of length 1. */
      dealii::Tensor<1, dim> normal;
    };


    /** A point where each facet passes through the other by more than the
     * tolerance. */
    template <int dim>
    std::optional<dealii::Point<dim>>
    crossing_of(const PlacedFacet<dim> &a,
                const PlacedFacet<dim> &b,
                const double tolerance)
    {
      const auto straddles = [&](const std::array<double, dim> &heights) {
        const auto [low, high] =
          std::minmax_element(heights.begin(), heights.end());
        return std::min(-*low, *high) > tolerance;
      };
      if (!straddles(a.heights_of(b)) || !straddles(b.heights_of(a)))
        return {};
      auto on_a = a.cut(b.heights_of(a));
      if constexpr (dim == 2)
        return on_a[0];
      else
        {
          // Both cuts lie on one line. They must overlap there.
          const auto on_b = b.cut(a.heights_of(b));
          const double length = on_a[0].distance(on_a[1]);
          if (length <= tolerance)
            return {};
          const auto along = (on_a[1] - on_a[0]) / length;
          const double first = (on_b[0] - on_a[0]) * along;
          const double second = (on_b[1] - on_a[0]) * along;
          const double from = std::max(0., std::min(first, second));
          const double to = std::min(length, std::max(first, second));
          if (to - from <= tolerance)
            return {};
          return on_a[0] + (from + to) / 2 * along;
        }
    }


    /** Whether `b` lies in the plane of `a`, and they overlap. */
    template <int dim>
    bool
    lies_on(const PlacedFacet<dim> &b,
            const PlacedFacet<dim> &a,
            const double tolerance)
    {
      // At a cusp, facets are as close as this, but they are not parallel.
      if (std::abs(a.normal * b.normal) < 1 - 1e-8)
        return false;
      for (const double height : a.heights_of(b))
        if (std::abs(height) > tolerance)
          return false;
      return !a.is_separated_from(b, tolerance) &&
             !b.is_separated_from(a, tolerance);
    }
  } // namespace


  template <int dim>
  void
  refuse_crossings(const Surface<dim> &surface,
                   const BoxTree<dim> &tree,
                   const double tolerance)
  {
    std::vector<PlacedFacet<dim>> placed(surface.facets.size());
    for (unsigned int f = 0; f < placed.size(); ++f)
      {
        placed[f].corners = points_of(surface, f);
        const auto normal = normal_of(placed[f].corners);
        if (!(normal.norm() > 0))
          refuse("the surface has a degenerate facet at ",
                 place_among(surface, surface.facets[f]),
                 " that cannot be removed");
        placed[f].normal = normal / normal.norm();
      }

    // All boxes of a fan meet. This limit keeps the time linear even then.
    const std::size_t most_partners = 64 + 10'000'000 / placed.size();
    for (unsigned int f = 0; f < placed.size(); ++f)
      {
        dealii::BoundingBox<dim> box(placed[f].corners);
        box.extend(tolerance);
        std::size_t n_partners = 0;
        tree.search(box, [&](const unsigned int other) {
          if (other == f)
            return true;
          if (const auto point =
                crossing_of(placed[f], placed[other], tolerance))
            refuse("the surface crosses itself at ",
                   describe(to_position<dim>(*point), dim),
                   "; unite bodies that overlap");
          if (lies_on(placed[f], placed[other], tolerance))
            refuse("facets of the surface lie on each other near ",
                   place_among(surface, surface.facets[f]),
                   "; unite bodies that touch in a face, and give a sheet a "
                   "thickness");
          return ++n_partners < most_partners;
        });
      }
  }


  template void
  refuse_crossings(const Surface<2> &, const BoxTree<2> &, double);
  template void
  refuse_crossings(const Surface<3> &, const BoxTree<3> &, double);
} // namespace dealpw::internal::mending
