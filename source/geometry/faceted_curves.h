// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_faceted_curves_h
#define dealpw_geometry_faceted_curves_h

#include <deal.II/grid/tria.h>

#include "base/points.h"

namespace dealpw::internal
{
  /** A flat face that seems to stand for a piece of a curve. */
  struct FacetingError
  {
    Position center{};

    /** How far that curve would bulge from the face, and its radius. */
    double bulge = 0;
    double radius = 1;
  };

  /**
   * The facet with the greatest bulge, among the boundary faces and the faces
   * between material ids. A face counts if it is mapped flat, and its neighbors
   * at two opposite ends turn the same way by less than 55 degrees. The bulge
   * is that after `refinements` of the serial `mesh`.
   */
  template <int dim>
  FacetingError
  greatest_faceting_error(const dealii::Triangulation<dim> &mesh,
                          unsigned int refinements,
                          unsigned int mapping_degree);
} // namespace dealpw::internal

#endif
