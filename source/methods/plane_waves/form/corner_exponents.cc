// SPDX-License-Identifier: LGPL-2.1-or-later

#include "geometry/chart_manifold.h"
#include "geometry/surfaces/body_geometry.h"
#include "methods/plane_waves/form/corner_exponents.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** A boundary face, or one across which the density jumps. */
    template <int dim>
    struct Interface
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
    kink(const Interface<dim> &a, const Interface<dim> &b)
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
    between_walls(const Interface<dim> &a, const Interface<dim> &b)
    {
      const Tensor<1, dim> between = b.center - a.center;
      const bool is_convex =
        between * (a.normal - b.normal) < -1e-9 * between.norm();
      const double angle = numbers::PI + (is_convex ? -1 : 1) * kink(a, b);
      return numbers::PI / angle / (a.is_soft == b.is_soft ? 1 : 2);
    }


    template <int dim>
    double
    exponent_between(const std::vector<Interface<dim>> &surfaces)
    {
      double exponent = 1;
      double contrast = 0;
      for (const Interface<dim> &a : surfaces)
        for (const Interface<dim> &b : surfaces)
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
                      [&](const Interface<dim> &surface) {
                        return surface.contrast > contrast / 2;
                      });
      const double cosine = n_strong >= 4 * (dim - 1) ? contrast : contrast / 2;
      return std::min(exponent, 2 / numbers::PI * std::acos(cosine));
    }
  } // namespace


  template <int dim>
  const std::map<unsigned int, double> &
  corner_exponents(const Form<dim> &form)
  {
    if (form.known_exponents)
      return *form.known_exponents;
    std::map<unsigned int, std::vector<Interface<dim>>> by_vertex;
    form.for_each_known_face([&](const Face<dim> &face) {
      const Complex own = form.waves(face.cells[0]).material.complex_density();
      const Complex other =
        form.waves(face.cells[face.n_cells - 1]).material.complex_density();
      const double contrast = std::abs(own - other) / std::abs(own + other);
      if ((face.n_cells == 2 && contrast < 0.02) || form.is_hidden(face))
        return;
      const auto accessor = face.accessor();
      const Interface<dim> surface{accessor->center(),
                                   outer_normal(face),
                                   form.is_straight(accessor) ?
                                     numbers::flat_manifold_id :
                                     smooth_surface_of<dim>(accessor),
                                   face.n_cells == 1 &&
                                     form.law(face).is_dirichlet,
                                   contrast};
      for (const unsigned int v : accessor->vertex_indices())
        by_vertex[accessor->vertex_index(v)].push_back(surface);
    });

    auto &exponents = form.known_exponents.emplace();
    for (const auto &[vertex, surfaces] : by_vertex)
      if (const double exponent = exponent_between(surfaces); exponent < 0.999)
        exponents[vertex] = exponent;
    return exponents;
  }


  template <int dim>
  std::vector<Corner<dim>>
  corners_of(const Form<dim> &form,
             const typename CellBlocks<dim>::Cell &cell,
             const Point<dim> &point)
  {
    const auto &exponents = corner_exponents(form);
    const auto exponent_at = [&](const unsigned int vertex) {
      const auto entry = exponents.find(vertex);
      return entry == exponents.end() ? 1 : entry->second;
    };

    std::vector<Corner<dim>> corners;
    for (const unsigned int v : cell->vertex_indices())
      corners.push_back({cell->vertex(v), exponent_at(cell->vertex_index(v))});
    for (unsigned int l = 0; dim == 3 && l < cell->n_lines(); ++l)
      {
        const auto line = cell->line(l);
        const Tensor<1, dim> along = line->vertex(1) - line->vertex(0);
        const double t = (point - line->vertex(0)) * along / (along * along);
        corners.push_back({line->vertex(0) + std::clamp(t, 0., 1.) * along,
                           std::max(exponent_at(line->vertex_index(0)),
                                    exponent_at(line->vertex_index(1)))});
      }
    const std::vector<Corner<dim>> creases = creases_of(form, cell, point);
    corners.insert(corners.end(), creases.begin(), creases.end());
    return corners;
  }


  template <int dim>
  std::vector<Corner<dim>>
  creases_of(const Form<dim> &form,
             const typename CellBlocks<dim>::Cell &cell,
             const Point<dim> &point)
  {
    const BodyGeometry<dim> *const bodies =
      geometry_of(form.space.medium.bodies());
    std::vector<Corner<dim>> corners;
    if (bodies == nullptr || form.waves(cell).is_solid)
      return corners;

    const auto is_soft = [&](const types::boundary_id id) {
      return law_of_body(form.conditions, id).is_dirichlet;
    };
    BoundingBox<dim> region = cell->bounding_box();
    region.extend(0.05 * form.waves(cell).longest_side);
    for (const Crease<dim> *const crease : bodies->creases_in(region))
      if (const double exponent =
            numbers::PI / crease->angle /
            (is_soft(crease->ids[0]) == is_soft(crease->ids[1]) ? 1 : 2);
          exponent < 0.999 &&
          crease->nearest(cell->center()).distance(cell->center()) <
            0.55 * cell->diameter())
        corners.push_back({crease->nearest(point), exponent});
    return corners;
  }


  template const std::map<unsigned int, double> &
  corner_exponents(const Form<2> &);
  template const std::map<unsigned int, double> &
  corner_exponents(const Form<3> &);
  template std::vector<Corner<2>>
  creases_of(const Form<2> &, const CellBlocks<2>::Cell &, const Point<2> &);
  template std::vector<Corner<3>>
  creases_of(const Form<3> &, const CellBlocks<3>::Cell &, const Point<3> &);
  template std::vector<Corner<2>>
  corners_of(const Form<2> &, const CellBlocks<2>::Cell &, const Point<2> &);
  template std::vector<Corner<3>>
  corners_of(const Form<3> &, const CellBlocks<3>::Cell &, const Point<3> &);
} // namespace dealpw::internal
