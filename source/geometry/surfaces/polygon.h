// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_polygon_h
#define dealpw_geometry_surfaces_polygon_h

#include "geometry/surfaces/ridges.h"

namespace dealpw::internal::mending
{
  /** A vertex of a surface, and its projection onto a plane. */
  struct PolygonCorner
  {
    dealii::Point<2> point;
    unsigned int vertex = 0;
  };

  /** Counterclockwise. */
  using Polygon = std::vector<PolygonCorner>;

  /** The regions inside an odd number of the polygons, by the index of their
   * outline. Each is one polygon, in which a slit joins each hole to the
   * outline. */
  std::map<unsigned int, Polygon>
  join_nested(const std::vector<Polygon> &polygons);

  /** Ear clipping that avoids the diagonals which are `taken`. If
   * the polygon crosses itself, the triangles overlap. */
  std::vector<Facet<3>>
  triangulate(const Polygon &polygon, const Ridges &taken);
} // namespace dealpw::internal::mending

#endif
