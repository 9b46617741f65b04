// SPDX-License-Identifier: LGPL-2.1-or-later


#include "base/points.h"
#include "base/text.h"
#include "geometry/surfaces/body_geometry.h"
#include "geometry/surfaces/box_tree.h"
#include "geometry/surfaces/mending.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {


    template <int dim, typename Corners>
    mending::Bounds<dim>
    bounds_of_corners(const Corners &corners)
    {
      mending::Bounds<dim> bounds(corners[0]);
      for (const Point<dim> &corner : corners)
        bounds.add(corner);
      return bounds;
    }


    template <int dim, typename Item>
    mending::BoxTree<dim>
    tree_of(const std::vector<Item> &items)
    {
      std::vector<mending::Bounds<dim>> boxes;
      boxes.reserve(items.size());
      for (const Item &item : items)
        boxes.push_back(bounds_of_corners<dim>(item.corners));
      return mending::BoxTree<dim>(boxes);
    }


    template <int dim, typename Item>
    std::vector<const Item *>
    items_in(const mending::BoxTree<dim> &tree,
             const std::vector<Item> &items,
             const BoundingBox<dim> &region,
             const std::size_t most = std::numeric_limits<std::size_t>::max())
    {
      const auto &[lower, upper] = region.get_boundary_points();
      std::vector<const Item *> found;
      tree.search(bounds_of_corners<dim>(
                    std::array<Point<dim>, 2>{{lower, upper}}),
                  [&](const unsigned int index) {
                    found.push_back(&items[index]);
                    return found.size() < most;
                  });
      return found;
    }
  } // namespace


  template <int dim>
  struct BodyGeometry<dim>::Trees
  {
    mending::BoxTree<dim> of_facets;
    mending::BoxTree<dim> of_creases;
  };


  template <int dim>
  BodyGeometry<dim>::BodyGeometry(const Surface<dim> &surface,
                                  const bool has_fluid_inside,
                                  std::vector<Lid> lids)
    : Facets<dim>(surface, has_fluid_inside)
    , has_fluid_inside(has_fluid_inside)
    , trees(std::make_shared<Trees>(
        Trees{tree_of<dim>(this->facets), tree_of<dim>(this->creases)}))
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
    return items_in<dim>(trees->of_facets, this->facets, region);
  }


  template <int dim>
  bool
  BodyGeometry<dim>::has_facets_in(const Region &region) const
  {
    return !items_in<dim>(trees->of_facets, this->facets, region, 1).empty();
  }


  template <int dim>
  std::vector<const Crease<dim> *>
  BodyGeometry<dim>::creases_in(const Region &region) const
  {
    return items_in<dim>(trees->of_creases, this->creases, region);
  }


  template <int dim>
  std::vector<SectionLine>
  BodyGeometry<dim>::section(Region region, const unsigned int axis) const
  {
    const unsigned int t = (axis + 1) % dim;
    const double level = region.lower_bound(axis);
    region.get_boundary_points().first[t] =
      std::min(region.lower_bound(t), this->bounds.lower_bound(t));

    std::vector<SectionLine> lines;
    for (const BodyFacet<dim> *const facet : facets_in(region))
      {
        SectionLine line;
        bool crosses = false;
        for (unsigned int v = 0; v < (dim == 2 ? 1 : 3); ++v)
          {
            const Point<dim> &from = facet->corners[v];
            const Point<dim> &to = facet->corners[(v + 1) % dim];
            const bool rises = to[axis] > level;
            if (rises == (from[axis] > level))
              continue;

            // Both facets of an edge must round its point alike.
            const Point<dim> &low = rises ? from : to;
            const Tensor<1, dim> step = (rises ? to : from) - low;
            const Point<dim> point =
              low + (level - low[axis]) / step[axis] * step;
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
        if (crosses)
          lines.push_back(line);
      }
    return lines;
  }


  template <int dim>
  bool
  BodyGeometry<dim>::is_solid(const Point<dim> &point) const
  {
    bool is_enclosed = false;
    if (this->bounds.point_inside(point))
      for (const auto &[s, t] : section(Region(std::pair(point, point)), 0))
        if (const double across = dim == 2 ? 0.5 : point[dim - 1];
            (s[0] > across) != (s[1] > across) &&
            t[0] + (across - s[0]) / (s[1] - s[0]) * (t[1] - t[0]) < point[1])
          is_enclosed = !is_enclosed;
    return is_enclosed != has_fluid_inside;
  }


  template <int dim>
  double
  BodyGeometry<dim>::distance(const Point<dim> &point, double reach) const
  {
    Region region(std::pair(point, point));
    region.extend(reach);
    for (const BodyFacet<dim> *const facet : facets_in(region))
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
    Region region(std::pair(point, point));
    region.extend(depth);
    Point<dim> moved = point;
    for (const BodyFacet<dim> *const facet : facets_in(region))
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
