// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "base/points.h"
#include "base/text.h"
#include "geometry/surfaces/body_geometry.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim, typename Item>
    std::vector<const Item *>
    items_in(const BoxTree<dim> &tree,
             const std::vector<Item> &items,
             const BoundingBox<dim> &region)
    {
      std::vector<const Item *> found;
      tree.search(region, [&](const unsigned int i) {
        found.push_back(&items[i]);
        return true;
      });
      return found;
    }
  } // namespace


  template <int dim>
  BodyGeometry<dim>::BodyGeometry(const Surface<dim> &surface,
                                  const bool has_fluid_inside,
                                  std::vector<Lid> lids)
    : FacetedSurface<dim>(surface, has_fluid_inside)
    , has_fluid_inside(has_fluid_inside)
    , facet_tree(this->facets.size(),
                 [&](const unsigned int i) { return this->facets[i].corners; })
    , crease_tree(this->creases.size(),
                  [&](const unsigned int i) {
                    return this->creases[i].corners;
                  })
    , lids(std::move(lids))
  {
  }


  template <int dim>
  void
  BodyGeometry<dim>::refuse_lids_in(const Region &mesh) const
  {
    const double margin = 1e-5 * this->diameter;
    for (const Lid &lid : lids)
      {
        bool is_inside = true;
        for (unsigned int d = 0; d < dim; ++d)
          is_inside = is_inside &&
                      lid.box.upper[d] > mesh.lower_bound(d) + margin &&
                      lid.box.lower[d] < mesh.upper_bound(d) - margin;
        if (is_inside)
          refuse("the surface is not closed, and its flat opening lies on no "
                 "wall of the box: it is ",
                 lid.description,
                 advice_on_holes);
      }
  }


  template <int dim>
  std::vector<const BodyFacet<dim> *>
  BodyGeometry<dim>::facets_in(const Region &region) const
  {
    return items_in(facet_tree, this->facets, region);
  }


  template <int dim>
  bool
  BodyGeometry<dim>::has_facets_in(const Region &region) const
  {
    bool found = false;
    facet_tree.search(region, [&](unsigned int /*facet*/) {
      found = true;
      return false;
    });
    return found;
  }


  template <int dim>
  std::vector<const Crease<dim> *>
  BodyGeometry<dim>::creases_in(const Region &region) const
  {
    return items_in(crease_tree, this->creases, region);
  }


  template <int dim>
  std::vector<SectionLine>
  BodyGeometry<dim>::section(Region region, const unsigned int axis) const
  {
    const unsigned int t = (axis + 1) % dim;
    const double level = region.lower_bound(axis);
    region.get_boundary_points().first[t] = -HUGE_VAL;

    std::vector<SectionLine> lines;
    for (const BodyFacet<dim> *const facet : facets_in(region))
      if (const auto line = section_of(facet->corners, axis, level))
        lines.push_back(*line);
    return lines;
  }


  template <int dim>
  bool
  BodyGeometry<dim>::is_solid(const Point<dim> &point) const
  {
    bool is_enclosed = false;
    if (this->bounds.point_inside(point))
      for (const BodyFacet<dim> *const facet : facets_in(ray_below(point, 1)))
        if (const auto t = piercing_of(facet->corners, point, 1);
            t && *t < point[1])
          is_enclosed = !is_enclosed;
    return is_enclosed != has_fluid_inside;
  }


  template <int dim>
  double
  BodyGeometry<dim>::distance(const Point<dim> &point, double reach) const
  {
    for (const BodyFacet<dim> *const facet :
         facets_in(box_around(point, reach)))
      reach = std::min(reach, facet->distance(point));
    return reach;
  }


  template <int dim>
  Point<dim>
  BodyGeometry<dim>::in_fluid(const Point<dim> &point,
                              const std::string &what) const
  {
    const double rounding = 1e-6 * this->diameter;
    if (!std::isfinite(point.norm()) ||
        (!is_solid(point) && distance(point, rounding) >= rounding))
      return point;

    // In a corner, one step away from each wall is needed.
    const double depth = rounding + 3 * this->greatest_bulge;
    Point<dim> moved = point;
    for (const BodyFacet<dim> *const facet :
         facets_in(box_around(point, depth)))
      if (const double inside =
            (moved - facet->corners[0]) * facet->normal + rounding;
          facet->distance(point) < depth && inside > 0)
        {
          moved -= inside * facet->normal;
          if (!is_solid(moved) && distance(moved, rounding) > rounding / 2)
            return moved;
        }
    if (is_solid(moved))
      refuse("the ",
             what,
             " at ",
             describe(to_position<dim>(point), dim),
             " is inside a body, and not in the fluid");
    return moved;
  }


  template class BodyGeometry<2>;
  template class BodyGeometry<3>;
} // namespace dealpw::internal


namespace dealpw
{
  template <int dim>
  Bodies<dim>::Bodies(Surface<dim> surface,
                      const Fluid fluid,
                      const Holes holes)
  {
    const internal::Repairs done =
      internal::mend_surface(surface, holes == filled);
    sentences = done.notes;
    shared_geometry =
      std::make_shared<internal::BodyGeometry<dim>>(surface,
                                                    fluid == inside,
                                                    done.lids);
  }


  template <int dim>
  bool
  Bodies<dim>::contains(const dealii::Point<dim> &point) const
  {
    return shared_geometry->is_solid(point);
  }


  template <int dim>
  const std::vector<std::string> &
  Bodies<dim>::repairs() const
  {
    return sentences;
  }


  template <int dim>
  const internal::BodyGeometry<dim> &
  Bodies<dim>::geometry() const
  {
    return *shared_geometry;
  }


  template class Bodies<2>;
  template class Bodies<3>;
} // namespace dealpw
