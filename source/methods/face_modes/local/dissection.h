// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_dissection_h
#define dealpw_methods_face_modes_local_dissection_h

#include "methods/face_modes/local/tiling.h"

namespace dealpw::internal::face_modes
{
  /**
   * The order in which the nodes of a cell are eliminated. The grid of tiles is
   * halved again and again. Each box of tiles has a front: a dense matrix on
   * the nodes that its halves have left, which eliminates those inside the box.
   * Cells with the same numbers of tiles and the same degree share this.
   */
  struct Dissection
  {
    /**
     * The nodes on the cell's faces are eliminated in the boxes that are halved
     * `face_depth` times or less. From there on, the fronts carry the
     * functionals on those faces, which are fewer than the nodes.
     */
    Dissection(const Tiling &tiling, unsigned int face_depth);

    /** The fronts that a solve needs for the nodes of these tiles. */
    std::vector<bool>
    fronts_above(const std::vector<Triple> &tiles) const;

    struct Front
    {
      /** In the order of elimination. */
      std::vector<unsigned int> nodes;

      /** The first so many nodes are eliminated here. */
      unsigned int n_pivots = 0;

      /** Where the other nodes are in the front of the next larger box. */
      std::vector<unsigned int> in_parent;

      /** Bit f says whether the front has the functionals of face f. */
      unsigned int faces = 0;

      /** How often the cell was halved to get the box. */
      unsigned int depth = 0;

      /** For a single tile: the number of each node's shape function. */
      std::vector<unsigned int> in_tile;

      /** The first tile of the box. */
      Triple tile{};

      /** The front of the first half. That of the second is just before this
       * one. */
      std::size_t first_half = 0;
    };

    /** The two halves of a box come before it. */
    std::vector<Front> fronts;

    Triple n_nodes{};
  };
} // namespace dealpw::internal::face_modes

#endif
