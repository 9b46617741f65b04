// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_mesh_surfaces_mending_h
#define dealpw_mesh_surfaces_mending_h

#include <dealpw/surface.h>

namespace dealpw::internal
{
  /**
   * Make a surface fit for use, or throw an Error that names the place.
   *
   * Afterwards facets share their vertices, each ridge (an edge in 3D, a vertex
   * in 2D) has two facets, and every normal points out of the region that an
   * odd number of shells encloses. The normal of a facet (a, b, c) is
   * (b - a) x (c - a), and that of (a, b) is b - a turned clockwise.
   *
   * @return A sentence for each kind of repair that changed the shape.
   */
  template <int dim>
  std::vector<std::string>
  mend_surface(Surface<dim> &surface);
} // namespace dealpw::internal

#endif
