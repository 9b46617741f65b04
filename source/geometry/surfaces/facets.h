// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_facets_h
#define dealpw_geometry_surfaces_facets_h

#include <deal.II/base/bounding_box.h>

#include <dealpw/surface.h>

#include <optional>

#include "geometry/faceted_curves.h"

namespace dealpw::internal
{
  /**
   * Where a facet meets a plane x[a] = c, in the coordinates t = x[a + 1] and
   * s = x[a + 2], counted cyclically. If s rises along it, the enclosed region
   * is on the side of greater t. In 2D, s runs between 0 and 1.
   */
  struct SectionLine
  {
    std::array<double, 2> s{};
    std::array<double, 2> t{};
  };


  /** The section of a facet by the plane x[axis] = level. A corner in the plane
   * counts as below it, so that the sections of a closed surface are closed. */
  template <int dim>
  std::optional<SectionLine>
  section_of(const std::array<dealii::Point<dim>, std::size_t{dim}> &corners,
             const unsigned int axis,
             const double level)
  {
    const unsigned int t = (axis + 1) % dim;
    SectionLine line;
    bool crosses = false;
    for (unsigned int v = 0; v < (dim == 2 ? 1 : 3); ++v)
      {
        const dealii::Point<dim> &from = corners[v];
        const dealii::Point<dim> &to = corners[(v + 1) % dim];
        const bool rises = to[axis] > level;
        if (rises == (from[axis] > level))
          continue;

        // Both facets of an edge must round its point alike.
        const dealii::Point<dim> &low = rises ? from : to;
        const auto step = (rises ? to : from) - low;
        const auto point = low + (level - low[axis]) / step[axis] * step;
        crosses = true;
        if constexpr (dim == 2)
          {
            const double start = rises == (axis == 0) ? 0 : 1;
            line = {{{start, 1 - start}}, {{point[t], point[t]}}};
          }
        else
          {
            line.s[rises ? 0 : 1] = point[(axis + 2) % dim];
            line.t[rises ? 0 : 1] = point[t];
          }
      }
    return crosses ? std::optional(line) : std::nullopt;
  }


  /** The x[axis] at which the line through a point along that axis pierces a
   * facet. Even through edges and vertices, a line pierces a closed surface an
   * even number of times. */
  template <int dim>
  std::optional<double>
  piercing_of(const std::array<dealii::Point<dim>, std::size_t{dim}> &corners,
              const dealii::Point<dim> &point,
              const unsigned int axis)
  {
    const unsigned int other = (axis + dim - 1) % dim;
    const auto [s, t] =
      section_of(corners, other, point[other]).value_or(SectionLine());
    const double across = dim == 2 ? 0.5 : point[(axis + 1) % dim];
    if ((s[0] > across) == (s[1] > across))
      return {};
    return t[0] + (across - s[0]) / (s[1] - s[0]) * (t[1] - t[0]);
  }


  template <int dim>
  struct BodyFacet
  {
    /** The barycentric coordinates of a point's projection onto the plane. */
    std::array<double, dim>
    coordinates_of(const dealii::Point<dim> &point) const;

    /** The normal of the smooth wall which the facet stands for. */
    dealii::Tensor<1, dim>
    smooth_normal(const dealii::Point<dim> &point) const;

    double
    distance(const dealii::Point<dim> &point) const;

    /** In the order of the mended surface. */
    std::array<dealii::Point<dim>, dim> corners;

    /** All normals point out of the fluid. */
    dealii::Tensor<1, dim> normal;
    std::array<dealii::Tensor<1, dim>, dim> corner_normals;

    double area = 0;
    dealii::types::boundary_id id = 0;

    /** Equal for the facets of one smooth piece with one id. */
    std::size_t piece = 0;
  };


  /** A sharp edge, or one between two ids. In 2D it is a vertex. */
  template <int dim>
  struct Crease
  {
    dealii::Point<dim>
    nearest(const dealii::Point<dim> &point) const;

    /** Whether it juts into the fluid enough to need small cells. */
    bool
    is_sharp() const
    {
      return angle > 1.12 * pi;
    }

    std::array<dealii::Point<dim>, 2> corners;

    /** The angle that the fluid fills. */
    double angle = 0;

    std::array<dealii::types::boundary_id, 2> ids{};
  };


  /**
   * The facets of a mended surface, and how they join.
   *
   * Facets that turn by a small angle, and stay close to a smooth wall, are
   * taken to stand for it. Their normals are interpolated. Otherwise each edge
   * would leave a residual, which hardly changes the field but would ask for
   * cells as small as the facets.
   */
  template <int dim>
  struct FacetedSurface
  {
    FacetedSurface(const Surface<dim> &surface, bool has_fluid_inside);

    /** Along each axis, the planes that hold much of the edges which jut into
     * the fluid, the most important first. */
    GridLines
    planes_of_edges() const;

    std::vector<BodyFacet<dim>> facets;
    std::vector<Crease<dim>> creases;

    dealii::BoundingBox<dim> bounds;
    double diameter = 0;
    std::map<dealii::types::boundary_id, double> areas;

    /** The mean and the greatest distance of the facets from a smooth wall. */
    FacetingError faceting;
    double greatest_bulge = 0;
  };
} // namespace dealpw::internal

#endif
