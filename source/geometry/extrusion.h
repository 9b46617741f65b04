// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_extrusion_h
#define dealpw_geometry_extrusion_h

#include <functional>

#include "geometry/fill_to_box.h"
#include "geometry/sloping_walls.h"

namespace dealpw::internal
{
  /** The last sentence of a message that no layer can be added. */
  inline constexpr std::string_view without_layer =
    "Absorbing layer cells = 0 (in C++, has_absorbing_layer = false) solves "
    "without a layer, "
    "with open faces that absorb only the waves that meet them head-on";

  /** The faces that are neither in `walls` nor on the bounding box. */
  std::vector<BoundaryFace>
  open_faces_inside_box(const CoarseMesh &mesh,
                        const std::set<unsigned int> &walls);

  /** Whether the open boundary is a curve of too few faces for fill_to_box().
   */
  bool
  has_too_few_arcs(const CoarseMesh &mesh, const std::set<unsigned int> &walls);

  /** What lies inside an absorbing layer. */
  struct LayerInterior
  {
    Box box;

    /** Empty if the mesh itself reaches the layer. */
    Gap gap;

    /** How far the layer reaches beyond each open side. */
    double depth = 0;
  };

  /**
   * Add `depth` layers of cells outside each boundary face whose id is not in
   * `walls`. These faces must lie on the bounding box, or suit fill_to_box(),
   * which then comes first. Walls that reach the layer continue through it. Old
   * vertices keep their numbers. `check_n_cells` is called with the new number
   * of cells before each side is extruded, and may throw. Each layer is
   * `grading` times as deep as the one before. Those of the `sloping_walls`
   * that leave through a corner keep their slope.
   */
  LayerInterior
  extrude_open_boundary(CoarseMesh &mesh,
                        const std::set<unsigned int> &walls,
                        unsigned int depth,
                        const std::function<void(std::size_t)> &check_n_cells,
                        double grading = 1,
                        const std::vector<SlopingWall> &sloping_walls = {});
} // namespace dealpw::internal

#endif
