// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_curve_mesher_h
#define dealpw_geometry_curve_mesher_h

#include <optional>

#include "geometry/elements.h"
#include "geometry/jump_curves.h"

namespace dealpw::internal
{
  /**
   * Few curved triangles that fill the map's box and follow the curves, closely
   * enough for a field of this `accuracy`. They are graded towards small
   * features, but long in thin layers. Each region has a material id, and the
   * sides have a box's boundary ids. Empty if too many are needed.
   */
  std::optional<ElementMesh>
  mesh_along_curves(const JumpMap &map,
                    std::vector<JumpCurve> curves,
                    double accuracy);
} // namespace dealpw::internal

#endif
