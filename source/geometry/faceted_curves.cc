// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <map>
#include <optional>

#include "geometry/chart_manifold.h"
#include "geometry/face_chart.h"
#include "geometry/faceted_curves.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** For a face's ridge, which is a vertex in 2D and a line in 3D: its index,
     * and the unit vector that leads from it straight into the face. */
    template <int dim>
    std::pair<unsigned int, Tensor<1, dim>>
    inward_conormal(const typename Triangulation<dim>::face_iterator &face,
                    const unsigned int ridge)
    {
      unsigned int index = 0;
      Tensor<1, dim> inwards;
      if constexpr (dim == 2)
        {
          index = face->vertex_index(ridge);
          inwards = face->center() - face->vertex(ridge);
        }
      else
        {
          const auto line = face->line(ridge);
          const Tensor<1, dim> along = line->vertex(1) - line->vertex(0);
          index = line->index();
          inwards = face->center() - line->vertex(0);
          inwards -= inwards * along / along.norm_square() * along;
        }
      return {index, inwards / inwards.norm()};
    }


    /** The boundary faces and those between materials, and how they meet. */
    template <int dim>
    class Outline
    {
    public:
      using Face = typename Triangulation<dim>::face_iterator;

      explicit Outline(const Triangulation<dim> &mesh)
      {
        for (const auto &cell : mesh.cell_iterators_on_level(0))
          for (const unsigned int f : cell->face_indices())
            if (cell->at_boundary(f) ||
                cell->material_id() < cell->neighbor(f)->material_id())
              {
                faces.push_back(cell->face(f));
                for (unsigned int ridge = 0; ridge < 2 * (dim - 1); ++ridge)
                  at_ridge[inward_conormal<dim>(faces.back(), ridge).first]
                    .emplace_back(faces.back(), ridge);
              }
      }

      /** The curve that a flat face seems to follow from `ridge` to the
       * opposite one. If the next face lies in its plane, the two count as one,
       * since splitting a cell has halved its faces. */
      FacetingError
      facet_from(const Face &face, const unsigned int ridge) const
      {
        const Tensor<1, dim> first = bend_at({face, ridge});
        Side end{face, ridge ^ 1U};
        double width = face->diameter() / std::sqrt(dim - 1);
        double factor = 1;
        if (const auto next = beyond(end);
            next && bend_at(end).norm() < least_angle)
          {
            end = {next->first, next->second ^ 1U};
            const double more = end.first->diameter() / std::sqrt(dim - 1);
            if (std::abs(more - width) > (dim == 2 ? 1e-3 : 0.5) * width)
              return {};
            width += more;

            // Across a triangle, the ridges are not parallel, and bend less.
            factor = inward_conormal<dim>(face, ridge).second *
                           inward_conormal<dim>(end.first, end.second).second >
                         -0.8 ?
                       2 :
                       1;
          }
        const Tensor<1, dim> second = bend_at(end);
        const double angle = std::min(first.norm(), second.norm());
        if (first * second <= 0 || angle < least_angle ||
            std::max(first.norm(), second.norm()) > 0.92)
          return {};
        return {to_position<dim>(face->center()),
                factor * width * angle / 8,
                width / angle};
      }

      std::vector<Face> faces;

    private:
      /** A face with one of its ridges. */
      using Side = std::pair<Face, unsigned int>;

      static constexpr double least_angle = 1e-4;

      /** The other face at a ridge, if there is just one. */
      std::optional<Side>
      beyond(const Side &side) const
      {
        const auto &sides =
          at_ridge.at(inward_conormal<dim>(side.first, side.second).first);
        if (sides.size() != 2)
          return {};
        return sides[sides[0].first == side.first ? 1 : 0];
      }

      /** The sum of the two faces' conormals points to the inner side of their
       * bend, and its length is about the angle. */
      Tensor<1, dim>
      bend_at(const Side &side) const
      {
        const std::optional<Side> other = beyond(side);
        return other ?
                 inward_conormal<dim>(side.first, side.second).second +
                   inward_conormal<dim>(other->first, other->second).second :
                 Tensor<1, dim>();
      }

      std::map<unsigned int, std::vector<Side>> at_ridge;
    };
  } // namespace


  template <int dim>
  FacetingError
  greatest_faceting_error(const Triangulation<dim> &mesh,
                          const unsigned int refinements,
                          const unsigned int mapping_degree)
  {
    const Outline<dim> outline(mesh);
    FacetingError worst;
    for (const auto &face : outline.faces)
      {
        if (const FaceChart *const chart = chart_of(face->get_manifold());
            chart != nullptr && chart->misfit > worst.bulge)
          worst = {to_position<dim>(face->center()),
                   chart->misfit,
                   chart->size() * chart->size() /
                     (8 * std::max(chart->bulge(), chart->misfit))};

        const bool has_manifold =
          face->manifold_id() != numbers::flat_manifold_id;
        if (has_manifold && mapping_degree > 1)
          continue;
        for (unsigned int ridge = 0; ridge < 2 * (dim - 1); ++ridge)
          {
            // Refinement follows a manifold, but leaves a flat face flat.
            FacetingError facet = outline.facet_from(face, ridge);
            if (has_manifold)
              facet.bulge /= std::pow(4., refinements + mesh.n_levels() - 1);
            if (facet.bulge > worst.bulge)
              worst = facet;
          }
      }
    return worst;
  }


  template FacetingError
  greatest_faceting_error(const Triangulation<2> &, unsigned int, unsigned int);
  template FacetingError
  greatest_faceting_error(const Triangulation<3> &, unsigned int, unsigned int);
} // namespace dealpw::internal
