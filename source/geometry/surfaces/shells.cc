// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <optional>
#include <tuple>

#include "geometry/surfaces/facets.h"
#include "geometry/surfaces/mending_steps.h"

namespace dealpw::internal::mending
{
  namespace
  {
    /** Whether a facet's normal points into a body: then a ray on that side
     * pierces an odd number of facets. There is no answer if another facet is
     * too close to tell its side. */
    template <int dim>
    std::optional<bool>
    points_inwards(const Surface<dim> &surface,
                   const unsigned int f,
                   const BoxTree<dim> &tree,
                   const double tolerance)
    {
      // Irrational weights avoid the symmetries of the surface.
      const auto corners = points_of(surface, f);
      const auto normal = normal_of(corners);
      dealii::Point<dim> start = corners[0];
      unsigned int axis = 0;
      for (unsigned int d = 1; d < dim; ++d)
        {
          start += (corners[d] - corners[0]) / std::sqrt(5. + d);
          axis = std::abs(normal[d]) > std::abs(normal[axis]) ? d : axis;
        }
      if (!piercing_of(corners, start, axis))
        return {};

      dealii::BoundingBox<dim> ray = ray_below(start, axis);
      ray.extend(tolerance);
      bool is_inward = normal[axis] > 0;
      for (const unsigned int other : tree.find(ray))
        if (const auto x = piercing_of(points_of(surface, other), start, axis);
            x && other != f)
          {
            if (std::abs(*x - start[axis]) < tolerance)
              return {};
            is_inward = is_inward != (*x < start[axis]);
          }
      return is_inward;
    }


    /** The facets around a ridge, in pairs that enclose a wedge of a body. */
    template <int dim>
    Indices
    pair_around_ridge(const Surface<dim> &surface,
                      const Ridge &ridge,
                      const Indices &facets)
    {
      const dealii::Point<dim> &origin = surface.vertices[ridge.first];
      const auto first_normal = normal_of(points_of(surface, facets[0]));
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
          const auto normal = normal_of(points_of(surface, f));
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
    const auto is_inward_at = [&](const unsigned int f) {
      return points_inwards(surface, f, tree, tolerance);
    };
    for (const Indices &members : shells.facets)
      {
        // One ray would do. More of them find shells that cross exactly along
        // their ridges, where no two facets cross.
        std::optional<bool> is_inward;
        unsigned int first_tested = 0;
        for (std::size_t i = 0; i < members.size();
             i += 1 + members.size() / 64)
          if (const std::optional<bool> own = is_inward_at(members[i]);
              own && !is_inward)
            {
              is_inward = own;
              first_tested = members[i];
            }
          else if (own && own != is_inward)
            {
              // The crossing is on the way from one facet to the other.
              Indices path{members[i]};
              while (path.back() != first_tested && path.back() != members[0])
                path.push_back(shells.parent_of[path.back()]);
              std::size_t near = 0;
              for (std::size_t far = path.size() - 1; far > near + 1;)
                {
                  const std::size_t middle = (near + far) / 2;
                  (is_inward_at(path[middle]) == own ? near : far) = middle;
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
        contacts.emplace_back(ridge, pair_around_ridge(surface, ridge, facets));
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
