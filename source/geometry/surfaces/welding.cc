// SPDX-License-Identifier: LGPL-2.1-or-later

#include "geometry/surfaces/mending_steps.h"

namespace dealpw::internal::mending
{
  namespace
  {
    template <int dim>
    void
    drop_collapsed(Surface<dim> &surface)
    {
      drop_facets(surface, [&](const unsigned int f) {
        const Facet<dim> &facet = surface.facets[f];
        return facet[0] == facet[1] || (dim == 3 && (facet[0] == facet.back() ||
                                                     facet[1] == facet.back()));
      });
    }


    template <int dim>
    void
    replace_vertices(Surface<dim> &surface, const Indices &replacements)
    {
      for (Facet<dim> &facet : surface.facets)
        for (unsigned int &v : facet)
          v = replacements[v];
      drop_collapsed(surface);
    }


    Indices
    vertices_on(const std::vector<Ridges::Use> &open)
    {
      Indices vertices;
      for (const auto &[ridge, facet] : open)
        vertices.insert(vertices.end(), {ridge.first, ridge.second});
      std::sort(vertices.begin(), vertices.end());
      vertices.erase(std::unique(vertices.begin(), vertices.end()),
                     vertices.end());
      return vertices;
    }


    template <int dim>
    void
    merge_near_vertices(Surface<dim> &surface,
                        const Indices &loose,
                        const double tolerance)
    {
      const BoxTree<dim> tree = tree_of_vertices(surface, loose);
      Indices replacements = first_indices(surface.vertices.size());
      for (const unsigned int v : loose)
        if (replacements[v] == v)
          for (const unsigned int i :
               tree.find(box_around(surface.vertices[v], tolerance)))
            replacements[loose[i]] = std::min(replacements[loose[i]], v);
      replace_vertices(surface, replacements);
    }


    /** Remove T-junctions: split each open edge at the vertices of other open
     * edges that lie on it. */
    void
    split_at_junctions(Surface<3> &surface, const double tolerance)
    {
      const std::vector<Ridges::Use> open = Ridges(surface).open();
      const Indices loose = vertices_on(open);
      const BoxTree<3> tree = tree_of_vertices(surface, loose);
      std::map<unsigned int, EdgePoints> splits;
      for (const auto &[ridge, facet] : open)
        {
          const dealii::Point<3> start = surface.vertices[ridge.first];
          const auto edge = surface.vertices[ridge.second] - start;
          const double square = edge * edge;
          auto box = bounds_of(surface.vertices, {ridge.first, ridge.second});
          box.extend(tolerance);

          std::map<double, unsigned int> found;
          for (const unsigned int i : tree.find(box))
            {
              const auto offset = surface.vertices[loose[i]] - start;
              const double share = offset * edge / square;
              if (share > 1e-12 && share < 1 - 1e-12 &&
                  (offset - share * edge).norm() < tolerance)
                found.emplace(share, loose[i]);
            }
          for (const auto &[share, v] : found)
            splits[facet][ridge].push_back(v);
        }
      for (const auto &[facet, points] : splits)
        split_triangle(surface, facet, points);
      drop_collapsed(surface);
    }


    template <int dim>
    void
    close_cracks(Surface<dim> &surface, const double tolerance)
    {
      const Indices loose = vertices_on(Ridges(surface).open());
      if (loose.empty())
        return;
      merge_near_vertices(surface, loose, tolerance);
      if constexpr (dim == 3)
        split_at_junctions(surface, tolerance);
    }


    template <int dim>
    std::size_t
    n_unpaired_ridges(const Surface<dim> &surface)
    {
      std::size_t n = 0;
      Ridges(surface).for_each(
        [&](const Ridge &, const Indices &facets) { n += facets.size() != 2; });
      return n;
    }


    /** Drop the facets that are too thin to have a reliable normal, unless the
     * cracks that they leave cannot be closed. */
    template <int dim>
    void
    drop_slivers(Surface<dim> &surface, const double tolerance)
    {
      Surface<dim> trial = surface;
      drop_facets(trial, [&](const unsigned int f) {
        const auto corners = points_of(surface, f);
        const double measure = normal_of(corners).norm();
        const double length = diagonal_of(dealii::BoundingBox<dim>(corners));
        return dim == 2 ?
                 measure < tolerance / 4 :
                 measure < length * std::min(tolerance / 4, 1e-3 * length);
      });
      if (trial.facets.size() == surface.facets.size() || trial.facets.empty())
        return;
      close_cracks(trial, tolerance);
      if (n_unpaired_ridges(trial) <= n_unpaired_ridges(surface))
        surface = std::move(trial);
    }


    /** Keep one of equal facets, and tell which of those left had copies. */
    template <int dim>
    std::vector<bool>
    drop_copies(Surface<dim> &surface)
    {
      std::vector<Facet<dim>> keys = surface.facets;
      for (Facet<dim> &key : keys)
        for (unsigned int i = 0; i < dim; ++i)
          std::iter_swap(key.begin() + i,
                         std::min_element(key.begin() + i, key.end()));
      const Indices first = first_equals(keys);
      Indices counts(first.size());
      for (const unsigned int f : first)
        ++counts[f];
      drop_facets(surface,
                  [&](const unsigned int f) { return counts[f] == 0; });

      std::vector<bool> had_copies;
      for (const unsigned int count : counts)
        if (count > 0)
          had_copies.push_back(count > 1);
      return had_copies;
    }


    /** Where two bodies share facets, the copy that is left is a wall between
     * them: a shell of repeated facets that ends at ridges with three. */
    template <int dim>
    void
    drop_shared_walls(Surface<dim> &surface,
                      const std::vector<bool> &had_copies,
                      std::vector<std::string> &notes)
    {
      const Ridges ridges(surface);
      const Shells shells = find_shells(surface, ridges);
      std::vector<bool> is_wall(shells.facets.size());
      ridges.for_each([&](const Ridge &, const Indices &facets) {
        if (facets.size() > 2 && facets.size() % 2 == 1)
          for (const unsigned int f : facets)
            is_wall[shells.shell_of[f]] = true;
      });
      for (unsigned int f = 0; f < had_copies.size(); ++f)
        if (!had_copies[f])
          is_wall[shells.shell_of[f]] = false;

      const auto wall = std::find(is_wall.begin(), is_wall.end(), true);
      if (wall == is_wall.end())
        return;
      notes.push_back(join(
        "Bodies that share facets were joined, as at ",
        place_among(surface,
                    surface.facets[shells.facets[wall - is_wall.begin()][0]]),
        "."));
      drop_facets(surface, [&](const unsigned int f) -> bool {
        return is_wall[shells.shell_of[f]];
      });
    }
  } // namespace


  template <int dim>
  void
  weld(Surface<dim> &surface,
       const double tolerance,
       std::vector<std::string> &notes)
  {
    std::vector<Position> positions;
    positions.reserve(surface.vertices.size());
    for (const dealii::Point<dim> &vertex : surface.vertices)
      positions.push_back(to_position<dim>(vertex));
    replace_vertices(surface, first_equals(positions));

    // Copies would hide open ridges, and closing cracks can make more copies.
    for (const bool is_first : {true, false})
      {
        const std::vector<bool> had_copies = drop_copies(surface);
        if (std::count(had_copies.begin(), had_copies.end(), true) > 0)
          drop_shared_walls(surface, had_copies, notes);
        if (is_first)
          close_cracks(surface, tolerance);
      }

    // The second try is for a surface whose true details are that thin.
    drop_slivers(surface, tolerance);
    drop_slivers(surface, 1e-6 * tolerance);
  }


  template void
  weld(Surface<2> &, double, std::vector<std::string> &);
  template void
  weld(Surface<3> &, double, std::vector<std::string> &);
} // namespace dealpw::internal::mending
