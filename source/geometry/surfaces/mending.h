// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_mending_h
#define dealpw_geometry_surfaces_mending_h

#include <dealpw/surface.h>

#include "base/geometry.h"

namespace dealpw::internal
{
  /** Facets that close a flat opening, as under half a body. They must lie
   * outside the mesh or on its bounding box. */
  struct Lid
  {
    Box box;

    /** Its width and place, for messages. */
    std::string description;
  };

  struct Repairs
  {
    /** A sentence for each kind of repair that changed the shape. */
    std::vector<std::string> notes;

    /** Empty if the user asked for holes to be filled. */
    std::vector<Lid> lids;
  };

  /** The end of a message about an opening. */
  inline constexpr const char *advice_on_holes =
    ". If it is meant, give the wall a thickness. If not, close it, or set "
    "Mesh/Fill holes = true (in C++, Bodies::filled)";


  /**
   * Make a surface fit for use, or throw an Error that names the place.
   *
   * Afterwards facets share their vertices, each ridge (an edge in 3D, a vertex
   * in 2D) has two facets, and every normal points out of the region that an
   * odd number of shells encloses. The normal of a facet (a, b, c) is
   * (b - a) x (c - a), and that of (a, b) is b - a turned clockwise.
   *
   * @param fills_holes Whether to fill small holes, through which sound would
   * pass.
   */
  template <int dim>
  Repairs
  mend_surface(Surface<dim> &surface, bool fills_holes);
} // namespace dealpw::internal

#endif
