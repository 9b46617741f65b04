// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_facets_h
#define dealpw_geometry_surfaces_facets_h

#include <deal.II/base/bounding_box.h>

#include <dealpw/surface.h>

#include "geometry/faceted_curves.h"

namespace dealpw::internal
{
  template <int dim>
  struct BodyFacet
  {
    /** The weights of the corners for a point's foot on the facet's plane. */
    std::array<double, dim>
    coordinates_of(const dealii::Point<dim> &point) const;

    /** That of the smooth wall which the facet stands for. */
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
  struct Facets
  {
    Facets(const Surface<dim> &surface, bool has_fluid_inside);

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
    Facet faceting;
    double greatest_bulge = 0;
  };
} // namespace dealpw::internal

#endif
