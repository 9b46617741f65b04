// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_body_geometry_h
#define dealpw_geometry_surfaces_body_geometry_h

#include <deal.II/base/bounding_box.h>

#include <dealpw/bodies.h>

#include <optional>

#include "geometry/box_tree.h"
#include "geometry/surfaces/facets.h"
#include "geometry/surfaces/mending.h"

namespace dealpw::internal
{
  /** The facets of Bodies, and searches among them. */
  template <int dim>
  class BodyGeometry : public FacetedSurface<dim>
  {
  public:
    using Region = dealii::BoundingBox<dim>;

    /** `surface` must be mended. */
    BodyGeometry(const Surface<dim> &surface,
                 bool has_fluid_inside,
                 std::vector<Lid> lids);

    /** Refuse an opening that was closed inside the bounding box of a mesh,
     * where the waves would see that. */
    void
    refuse_lids_in(const Region &mesh) const;

    /** The facets whose bounding boxes meet the region. */
    std::vector<const BodyFacet<dim> *>
    facets_in(const Region &region) const;

    /** Whether there are any. */
    bool
    has_facets_in(const Region &region) const;

    std::vector<const Crease<dim> *>
    creases_in(const Region &region) const;

    /** The section of the surface by the plane of a region that is flat along
     * `axis`. It has all lines in the region, and those at smaller t. */
    std::vector<SectionLine>
    section(Region region, unsigned int axis) const;

    bool
    is_solid(const dealii::Point<dim> &point) const;

    /** The distance from the nearest facet, but at most `reach`. */
    double
    distance(const dealii::Point<dim> &point, double reach) const;

    /**
     * The point, or if it lies on a wall, a point of the fluid beside it. It
     * may be as far inside as a smooth wall is from its facets. If it is
     * deeper, throws an Error that calls it `what`.
     */
    dealii::Point<dim>
    in_fluid(const dealii::Point<dim> &point, const std::string &what) const;

    const bool has_fluid_inside;

  private:
    BoxTree<dim> facet_tree;
    BoxTree<dim> crease_tree;
    std::vector<Lid> lids;
  };


  /** Null if there are no bodies. */
  template <int dim>
  const BodyGeometry<dim> *
  geometry_of(const std::optional<Bodies<dim>> &bodies)
  {
    return bodies ? &bodies->geometry() : nullptr;
  }
} // namespace dealpw::internal

#endif
