// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <optional>
#include <tuple>

#include "geometry/surfaces/mending_steps.h"

namespace dealpw::internal::mending
{
  namespace
  {
    /** Two facets agree if this differs at their common ridge. */
    template <int dim>
    bool
    runs_forward(const Facet<dim> &facet, const Ridge &ridge)
    {
      const unsigned int corner = corner_opposite<dim>(facet, ridge);
      return dim == 2 ? corner == 0 : facet[(corner + 1) % dim] == ridge.first;
    }


    template <int dim>
    struct Ray
    {
      /** Whether it meets the box. */
      bool
      operator()(const Bounds<dim> &box) const
      {
        double entry = 0;
        double exit = HUGE_VAL;
        for (unsigned int d = 0; d < dim; ++d)
          {
            const double a = (box.lower[d] - start[d]) / direction[d];
            const double b = (box.upper[d] - start[d]) / direction[d];
            entry = std::max(entry, std::min(a, b));
            exit = std::min(exit, std::max(a, b));
          }
        return entry <= exit * (1 + 1e-9);
      }

      /** Whether it passes through a facet. There is no answer if it starts on
       * the facet, or grazes a ridge. */
      std::optional<bool>
      hits(const Surface<dim> &surface,
           const unsigned int f,
           const double tolerance) const
      {
        const auto corner = [&](const unsigned int c) {
          return surface.vertices[surface.facets[f][c % dim]] - start;
        };
        const auto normal = normal_of(surface, f);
        const double slope = normal * direction;
        for (unsigned int c = 0; c < dim; ++c)
          {
            // The barycentric coordinate of the hit, times the slope.
            double share = 0;
            if constexpr (dim == 2)
              share = (c == 0 ? 1 : -1) *
                      (cross_product_2d(corner(c + 1)) * direction);
            else
              share =
                cross_product_3d(corner(c + 1), corner(c + 2) - corner(c + 1)) *
                direction;
            if (std::abs(share) < 1e-9 * normal.norm())
              return {};
            if ((share > 0) != (slope > 0))
              return false;
          }
        const double height = corner(0) * normal;
        if (std::abs(height) < tolerance * normal.norm())
          return {};
        return (height > 0) == (slope > 0);
      }

      dealii::Point<dim> start;
      dealii::Tensor<1, dim> direction;
    };


    /** Whether a facet's normal points into a body: then a ray on that side
     * passes an odd number of facets. */
    template <int dim>
    std::optional<bool>
    points_inwards(const Surface<dim> &surface,
                   const unsigned int f,
                   const BoxTree<dim> &tree,
                   const double tolerance)
    {
      for (unsigned int attempt = 1; attempt <= 8; ++attempt)
        {
          // Irrational numbers avoid the symmetries of the surface.
          Ray<dim> ray;
          double sum = 0;
          dealii::Tensor<1, dim> offset;
          ray.start = surface.vertices[surface.facets[f][0]];
          for (unsigned int d = 0; d < dim; ++d)
            {
              ray.direction[d] = std::sin(attempt * std::sqrt(5. + d));
              const double weight = 1.5 + ray.direction[d];
              offset +=
                weight * (surface.vertices[surface.facets[f][d]] - ray.start);
              sum += weight;
            }
          ray.start += offset / sum;
          const auto normal = normal_of(surface, f);
          const double cosine =
            ray.direction * normal / (ray.direction.norm() * normal.norm());
          if (std::abs(cosine) < 0.01)
            continue;

          bool is_inward = cosine < 0;
          bool is_certain = true;
          tree.search(ray, [&](const unsigned int other) {
            const std::optional<bool> hit =
              other == f ? false : ray.hits(surface, other, tolerance);
            is_inward = is_inward != hit.value_or(false);
            is_certain = hit.has_value();
            return is_certain;
          });
          if (is_certain)
            return is_inward;
        }
      return {};
    }


    /** The facets around a ridge, in pairs that enclose a wedge of a body. */
    template <int dim>
    Indices
    in_pairs(const Surface<dim> &surface,
             const Ridge &ridge,
             const Indices &facets)
    {
      const dealii::Point<dim> &origin = surface.vertices[ridge.first];
      const auto first_normal = normal_of(surface, facets[0]);
      const dealii::Tensor<1, dim> y = first_normal / first_normal.norm();
      dealii::Tensor<1, dim> x;
      if constexpr (dim == 2)
        x = cross_product_2d(y);
      else
        x = cross_product_3d(y, surface.vertices[ridge.second] - origin);
      x /= x.norm();

      // The angle, whether the body lies at greater angles, and the facet.
      std::vector<std::tuple<double, bool, unsigned int>> wings;
      for (const unsigned int f : facets)
        {
          const Facet<dim> &facet = surface.facets[f];
          const auto wing =
            surface.vertices[facet[corner_opposite<dim>(facet, ridge)]] -
            origin;
          const auto normal = normal_of(surface, f);
          wings.emplace_back(std::atan2(wing * y, wing * x),
                             (normal * y) * (wing * x) <
                               (normal * x) * (wing * y),
                             f);
        }
      std::sort(wings.begin(), wings.end());
      if (!std::get<bool>(wings[0]))
        std::rotate(wings.begin(), wings.begin() + 1, wings.end());

      Indices paired;
      for (const auto &[angle, opens_body, f] : wings)
        {
          if (opens_body != (paired.size() % 2 == 0))
            refuse(facets.size(),
                   " facets of the surface meet at ",
                   place_of_ridge(surface, ridge),
                   ", and cannot be paired");
          paired.push_back(f);
        }
      return paired;
    }
  } // namespace


  template <int dim>
  Shells
  find_shells(Surface<dim> &surface, const Ridges &ridges)
  {
    // For each facet, the other facet at each ridge that has two.
    constexpr unsigned int none = dealii::numbers::invalid_unsigned_int;
    const std::size_t n = surface.facets.size();
    std::vector<Ridges::Use> neighbors(dim * n, {{}, none});
    ridges.for_each([&](const Ridge &ridge, const Indices &facets) {
      for (unsigned int i = 0; i < 2 && facets.size() == 2; ++i)
        neighbors[dim * facets[i] +
                  corner_opposite<dim>(surface.facets[facets[i]], ridge)] = {
          ridge, facets[1 - i]};
    });

    Shells shells{{}, Indices(n, none), Indices(n)};
    for (unsigned int first = 0; first < n; ++first)
      {
        if (shells.shell_of[first] != none)
          continue;
        shells.shell_of[first] = shells.facets.size();
        shells.parent_of[first] = first;
        Indices &members = shells.facets.emplace_back(1, first);
        for (std::size_t i = 0; i < members.size(); ++i)
          for (unsigned int side = 0; side < dim; ++side)
            {
              const unsigned int f = members[i];
              const auto &[ridge, other] = neighbors[dim * f + side];
              if (other == none)
                continue;
              const bool agrees =
                runs_forward<dim>(surface.facets[f], ridge) !=
                runs_forward<dim>(surface.facets[other], ridge);
              if (shells.shell_of[other] == none)
                {
                  if (!agrees)
                    std::swap(surface.facets[other][0],
                              surface.facets[other][1]);
                  shells.shell_of[other] = shells.shell_of[f];
                  shells.parent_of[other] = f;
                  members.push_back(other);
                }
              else if (!agrees)
                refuse("the surface through ",
                       place_of_ridge(surface, ridge),
                       " is one-sided, so it encloses no body");
            }
      }
    return shells;
  }


  template <int dim>
  void
  turn_outwards(Surface<dim> &surface,
                const Shells &shells,
                const BoxTree<dim> &tree,
                const double tolerance)
  {
    const auto verdict = [&](const unsigned int f) {
      return points_inwards(surface, f, tree, tolerance);
    };
    for (const Indices &members : shells.facets)
      {
        // One ray would do. More of them find shells that cross exactly along
        // their ridges, where no two facets cross.
        std::optional<bool> is_inward;
        unsigned int witness = 0;
        for (std::size_t i = 0; i < members.size();
             i += 1 + members.size() / 64)
          if (const std::optional<bool> own = verdict(members[i]);
              own && !is_inward)
            {
              is_inward = own;
              witness = members[i];
            }
          else if (own && own != is_inward)
            {
              // The crossing is on the way from one facet to the other.
              Indices path{members[i]};
              while (path.back() != witness && path.back() != members[0])
                path.push_back(shells.parent_of[path.back()]);
              std::size_t near = 0;
              for (std::size_t far = path.size() - 1; far > near + 1;)
                {
                  const std::size_t middle = (near + far) / 2;
                  (verdict(path[middle]) == own ? near : far) = middle;
                }
              refuse("the surface crosses itself near ",
                     place_among(surface, surface.facets[path[near]]),
                     "; unite bodies that overlap");
            }

        if (!is_inward)
          refuse("the surface encloses no volume at ",
                 place_among(surface, surface.facets[members[0]]));
        if (*is_inward)
          for (const unsigned int f : members)
            std::swap(surface.facets[f][0], surface.facets[f][1]);
      }
  }


  template <int dim>
  void
  separate_bodies(Surface<dim> &surface, const Ridges &ridges)
  {
    std::vector<std::pair<Ridge, Indices>> contacts;
    ridges.for_each([&](const Ridge &ridge, const Indices &facets) {
      if (facets.size() > 2)
        contacts.emplace_back(ridge, in_pairs(surface, ridge, facets));
    });

    // Each pair but the first gets a vertex of its own in the ridge's center.
    std::map<unsigned int, EdgePoints> splits;
    for (const auto &[ridge, facets] : contacts)
      for (std::size_t i = 2; i < facets.size(); ++i)
        {
          if (i % 2 == 0)
            surface.vertices.push_back(
              (surface.vertices[ridge.first] + surface.vertices[ridge.second]) /
              2);
          const unsigned int own = surface.vertices.size() - 1;
          Facet<dim> &facet = surface.facets[facets[i]];
          if (dim == 2)
            std::replace(facet.begin(), facet.end(), ridge.first, own);
          else
            splits[facets[i]][ridge] = {own};
        }
    if constexpr (dim == 3)
      for (const auto &[f, points] : splits)
        split_triangle(surface, f, points);
  }


  template Shells
  find_shells(Surface<2> &, const Ridges &);
  template Shells
  find_shells(Surface<3> &, const Ridges &);
  template void
  turn_outwards(Surface<2> &, const Shells &, const BoxTree<2> &, double);
  template void
  turn_outwards(Surface<3> &, const Shells &, const BoxTree<3> &, double);
  template void
  separate_bodies(Surface<2> &, const Ridges &);
  template void
  separate_bodies(Surface<3> &, const Ridges &);
} // namespace dealpw::internal::mending
