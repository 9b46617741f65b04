// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_faceting_h
#define dealpw_geometry_surfaces_faceting_h

#include <dealpw/surface.h>

#include "geometry/elements.h"

namespace dealpw::internal
{
  /**
   * Cut lines, or triangles and quadrilaterals, into flat facets. Within an
   * element, neighboring facets turn by about 0.1° in 2D and 1° in 3D, or by
   * more if that would take over a million facets.
   *
   * @param ids The boundary id of each face.
   */
  template <int dim>
  Surface<dim>
  cut_into_facets(const std::vector<Element> &faces,
                  const std::vector<unsigned int> &ids,
                  const std::vector<Position> &nodes);
} // namespace dealpw::internal

#endif
