// SPDX-License-Identifier: LGPL-2.1-or-later

#include "field/corner_exponents.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** A boundary face, or one across which the density jumps. */
    template <int dim>
    struct Surface
    {
      Point<dim> center;
      Tensor<1, dim> normal;
      types::manifold_id curve = numbers::flat_manifold_id;
      bool is_soft = false;

      /** |ρ₁ - ρ₂|/(ρ₁ + ρ₂); zero on the boundary. */
      double contrast = 0;
    };


    /** The angle between the normals. Faces of one curve join smoothly. */
    template <int dim>
    double
    kink(const Surface<dim> &a, const Surface<dim> &b)
    {
      const double cosine = std::clamp(a.normal * b.normal, -1., 1.);
      if (a.curve == b.curve && a.curve != numbers::flat_manifold_id &&
          cosine > -1e-3)
        return 0;
      return std::acos(cosine);
    }


    /** π/θ in a wedge of the angle θ, and half that if one wall alone is soft.
     */
    template <int dim>
    double
    between_walls(const Surface<dim> &a, const Surface<dim> &b)
    {
      const Tensor<1, dim> between = b.center - a.center;
      const bool is_convex =
        between * (a.normal - b.normal) < -1e-9 * between.norm();
      const double angle = numbers::PI + (is_convex ? -1 : 1) * kink(a, b);
      return numbers::PI / angle / (a.is_soft == b.is_soft ? 1 : 2);
    }


    template <int dim>
    double
    exponent_between(const std::vector<Surface<dim>> &surfaces)
    {
      double exponent = 1;
      double contrast = 0;
      for (const Surface<dim> &a : surfaces)
        for (const Surface<dim> &b : surfaces)
          if (a.contrast == 0 && b.contrast == 0)
            exponent = std::min(exponent, &a == &b ? 1 : between_walls(a, b));
          else if (const bool are_jumps = a.contrast > 0 && b.contrast > 0;
                   std::abs(are_jumps ? std::sin(kink(a, b)) :
                                        a.normal * b.normal) > 0.02)
            contrast = std::max({contrast, a.contrast, b.contrast});

      // These are exact for a checkerboard and for one right-angled corner.
      const auto n_strong =
        std::count_if(surfaces.begin(),
                      surfaces.end(),
                      [&](const Surface<dim> &surface) {
                        return surface.contrast > contrast / 2;
                      });
      const double cosine = n_strong >= 4 * (dim - 1) ? contrast : contrast / 2;
      return std::min(exponent, 2 / numbers::PI * std::acos(cosine));
    }
  } // namespace


  template <int dim>
  std::map<unsigned int, double>
  corner_exponents(const Form<dim> &form)
  {
    std::map<unsigned int, std::vector<Surface<dim>>> by_vertex;
    form.for_each_known_face([&](const Face<dim> &face) {
      const double own = form.waves(face.cells[0]).material.density;
      const double other =
        form.waves(face.cells[face.n_cells - 1]).material.density;
      const double contrast = std::abs(own - other) / (own + other);
      if (face.n_cells == 2 && contrast < 0.02)
        return;
      const auto accessor = face.accessor();
      const Surface<dim> surface{accessor->center(),
                                 outer_normal(face),
                                 form.is_straight(accessor) ?
                                   numbers::flat_manifold_id :
                                   accessor->manifold_id(),
                                 face.n_cells == 1 &&
                                   form.condition(face).kind ==
                                     BoundaryCondition::sound_soft,
                                 contrast};
      for (const unsigned int v : accessor->vertex_indices())
        by_vertex[accessor->vertex_index(v)].push_back(surface);
    });

    std::map<unsigned int, double> exponents;
    for (const auto &[vertex, surfaces] : by_vertex)
      if (const double exponent = exponent_between(surfaces); exponent < 0.999)
        exponents[vertex] = exponent;
    return exponents;
  }


  template <int dim>
  std::optional<Point<dim>>
  find_point_at_corner(const Form<dim> &form,
                       const std::vector<Point<dim>> &points)
  {
    const std::map<unsigned int, double> exponents = corner_exponents(form);
    const auto is_sharp = [&](const unsigned int vertex) {
      const auto entry = exponents.find(vertex);
      return entry != exponents.end() && entry->second < 0.9;
    };

    std::size_t first = points.size();
    for (const auto &cell : form.cells.owned)
      for (unsigned int l = 0; l < cell->n_lines() && !exponents.empty(); ++l)
        for (const unsigned int end : {0U, 1U})
          if (const auto line = cell->line(l);
              is_sharp(line->vertex_index(end)))
            {
              const Point<dim> start = line->vertex(end);
              const Tensor<1, dim> along = line->vertex(1 - end) - start;
              const double reach =
                dim == 3 && is_sharp(line->vertex_index(1 - end)) ? 1 : 0;
              for (std::size_t i = 0; i < first; ++i)
                {
                  const double t =
                    std::clamp((points[i] - start) * along / (along * along),
                               0.,
                               reach);
                  if (points[i].distance(start + t * along) <
                      0.01 * along.norm())
                    first = i;
                }
            }
    first = static_cast<std::size_t>(
      reduced(form.cells.communicator, MPI_MIN, static_cast<double>(first)));
    return first < points.size() ? std::optional(points[first]) : std::nullopt;
  }


  template std::optional<Point<2>>
  find_point_at_corner(const Form<2> &, const std::vector<Point<2>> &);
  template std::optional<Point<3>>
  find_point_at_corner(const Form<3> &, const std::vector<Point<3>> &);
  template std::map<unsigned int, double>
  corner_exponents(const Form<2> &);
  template std::map<unsigned int, double>
  corner_exponents(const Form<3> &);
} // namespace dealpw::internal
