// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <map>

#include "mesh/faceted_curves.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** For a face's rim, which is a vertex in 2D and a line in 3D: its index,
     * and the unit vector that leads from it straight into the face. */
    template <int dim>
    std::pair<unsigned int, Tensor<1, dim>>
    way_in(const typename Triangulation<dim>::face_iterator &face,
           const unsigned int rim)
    {
      unsigned int index = 0;
      Tensor<1, dim> inwards;
      if constexpr (dim == 2)
        {
          index = face->vertex_index(rim);
          inwards = face->center() - face->vertex(rim);
        }
      else
        {
          const auto line = face->line(rim);
          const Tensor<1, dim> along = line->vertex(1) - line->vertex(0);
          index = line->index();
          inwards = face->center() - line->vertex(0);
          inwards -= inwards * along / along.norm_square() * along;
        }
      return {index, inwards / inwards.norm()};
    }
  } // namespace


  template <int dim>
  Facet
  find_facet(const Triangulation<dim> &mesh,
             const unsigned int refinements,
             const unsigned int mapping_degree)
  {
    std::vector<typename Triangulation<dim>::face_iterator> faces;
    std::map<unsigned int, std::vector<Tensor<1, dim>>> ways_in;
    for (const auto &cell : mesh.cell_iterators_on_level(0))
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) ||
            cell->material_id() < cell->neighbor(f)->material_id())
          {
            faces.push_back(cell->face(f));
            for (unsigned int rim = 0; rim < 2 * (dim - 1); ++rim)
              {
                const auto [index, way] = way_in<dim>(faces.back(), rim);
                ways_in[index].push_back(way);
              }
          }

    Facet worst;
    for (const auto &face : faces)
      {
        const bool has_manifold =
          face->manifold_id() != numbers::flat_manifold_id;
        if (has_manifold && mapping_degree > 1)
          continue;

        // The sum of two faces' ways in points to the inner side of their bend,
        // and its length is about the angle.
        const auto bend_at = [&](const unsigned int rim) {
          const auto &pair = ways_in.at(way_in<dim>(face, rim).first);
          return pair.size() == 2 ? pair[0] + pair[1] : Tensor<1, dim>();
        };
        for (unsigned int rim = 0; rim < 2 * (dim - 1); rim += 2)
          {
            const Tensor<1, dim> first = bend_at(rim);
            const Tensor<1, dim> second = bend_at(rim + 1);
            const double angle = std::min(first.norm(), second.norm());
            if (first * second <= 0 || angle < 1e-4 ||
                std::max(first.norm(), second.norm()) > 0.85)
              continue;

            // Refinement follows a manifold, but leaves a flat face flat.
            const double width = face->diameter() / std::sqrt(dim - 1);
            const double bulge =
              width * angle / 8 /
              (has_manifold ? std::pow(4., refinements + mesh.n_levels() - 1) :
                              1);
            if (bulge > worst.bulge)
              worst = {to_position<dim>(face->center()), bulge, width / angle};
          }
      }
    return worst;
  }


  template Facet
  find_facet(const Triangulation<2> &, unsigned int, unsigned int);
  template Facet
  find_facet(const Triangulation<3> &, unsigned int, unsigned int);
} // namespace dealpw::internal
