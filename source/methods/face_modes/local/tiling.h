// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_tiling_h
#define dealpw_methods_face_modes_local_tiling_h

#include "methods/face_modes/local/polynomials.h"

namespace dealpw::internal::face_modes
{
  /**
   * The tiles of a cell along one axis, in its unit coordinate. Each tile
   * consists of pieces, between which the medium may jump. On a piece, the
   * medium is sampled at Gauss points and taken as a polynomial.
   */
  struct TileAxis
  {
    unsigned int
    n_tiles() const
    {
      return first_pieces.size() - 1;
    }

    /** Where a tile starts, or for n_tiles(), where the last one ends. */
    double
    edge(const unsigned int tile) const
    {
      return cuts[first_pieces[tile]];
    }

    /** The tile that holds a coordinate, or is nearest to it. */
    unsigned int
    tile_at(double coordinate) const;

    /** Where the medium is sampled. */
    std::vector<double>
    samples() const;

    /** The ends of the pieces, from 0 to 1. */
    std::vector<double> cuts{0, 1};

    /** For each tile, and then the number of pieces. */
    std::vector<unsigned int> first_pieces{0, 1};

    unsigned int samples_per_piece = 1;
  };


  /**
   * The local space of a cell: continuous polynomials on a grid of tiles. Its
   * unknowns are called nodes. Shape function i of tile t is node t·degree + i
   * along an axis.
   */
  struct Tiling
  {
    Triple
    n_tiles() const;

    Triple
    n_nodes() const;

    /** The number of shape functions of a tile along each axis. */
    Triple
    n_shapes() const;

    /** The nodes of a tile, in the order of its shape functions. */
    std::vector<unsigned int>
    nodes_of(const Triple &tile) const;

    /**
     * The shape functions of a tile along an axis, one in each row, at the
     * points; or their derivatives by the unit coordinate.
     */
    RealMatrix
    shapes(unsigned int axis,
           unsigned int tile,
           const std::vector<double> &points,
           bool is_slope = false) const;

    unsigned int dimension = 0;
    unsigned int degree = 1;
    std::array<TileAxis, 3> axes;
  };
} // namespace dealpw::internal::face_modes

#endif
