// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/face_modes/local/tiling.h"

namespace dealpw::internal::face_modes
{
  unsigned int
  TileAxis::tile_at(const double coordinate) const
  {
    const auto second = first_pieces.begin() + 1;
    return std::partition_point(second,
                                first_pieces.end() - 1,
                                [&](const unsigned int piece) {
                                  return cuts[piece] <= coordinate;
                                }) -
           second;
  }


  std::vector<double>
  TileAxis::samples() const
  {
    LineRule rule;
    for (std::size_t piece = 0; piece + 1 < cuts.size(); ++piece)
      rule.append(cuts[piece], cuts[piece + 1], samples_per_piece);
    return rule.points;
  }


  Triple
  Tiling::n_tiles() const
  {
    return {{axes[0].n_tiles(), axes[1].n_tiles(), axes[2].n_tiles()}};
  }


  Triple
  Tiling::n_nodes() const
  {
    Triple counts{{1, 1, 1}};
    for (unsigned int a = 0; a < dimension; ++a)
      counts[a] += degree * axes[a].n_tiles();
    return counts;
  }


  Triple
  Tiling::n_shapes() const
  {
    return {{degree + 1, degree + 1, dimension == 3 ? degree + 1 : 1}};
  }


  std::vector<unsigned int>
  Tiling::nodes_of(const Triple &tile) const
  {
    const Triple counts = n_nodes();
    const std::size_t first = degree * flat_index(tile, counts);
    std::vector<unsigned int> nodes;
    nodes.reserve(product_of(n_shapes()));
    for_each_index(n_shapes(), [&](const Triple &i) {
      nodes.push_back(first + flat_index(i, counts));
    });
    return nodes;
  }


  RealMatrix
  Tiling::shapes(const unsigned int axis,
                 const unsigned int tile,
                 const std::vector<double> &points,
                 const bool is_slope) const
  {
    const double lower = axes[axis].edge(tile);
    const double upper = axes[axis].edge(tile + 1);
    const Shapes &shapes = Shapes::of_degree(degree);
    RealMatrix result =
      product(is_slope ? shapes.slopes : shapes.values,
              Op::transpose,
              legendre_values(degree + 1, points, lower, upper));
    if (is_slope)
      scale(1 / (upper - lower), result);
    return result;
  }
} // namespace dealpw::internal::face_modes
