// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "problem/crowds.h"
#include "problem/medium_model.h"

namespace dealpw::internal
{
  bool
  has_crowd_at_reflector(const unsigned int dimension,
                         const Box &box,
                         const MediumModel &model,
                         const BoundaryConditions &conditions,
                         const bool has_layer,
                         const double angular_frequency,
                         const std::vector<Position> &sources)
  {
    if (!is_crowd(dimension, sources.size()))
      return false;
    GridLines planes = model.breaks(box, {});
    double longest = 0;
    for (unsigned int side = 0; side < 2 * dimension; ++side)
      {
        const unsigned int a = side / 2;
        longest = std::max(longest, box.upper[a] - box.lower[a]);
        const auto wall = conditions.find(side);
        if (wall == conditions.end() ?
              !has_layer :
              wall->second.kind == BoundaryCondition::impedance)
          planes[a].push_back((side % 2 == 0 ? box.lower : box.upper)[a]);
      }

    // About the spacing of the Gauss points on the cells of plane waves.
    const double gap =
      std::min(1.2 * model.least_speed(box) / angular_frequency, longest / 8);
    const auto is_close = [&](const Position &source) {
      for (unsigned int a = 0; a < dimension; ++a)
        for (const double plane : planes[a])
          if (std::abs(source[a] - plane) < gap)
            return true;
      return false;
    };
    return is_crowd(dimension,
                    std::count_if(sources.begin(), sources.end(), is_close));
  }
} // namespace dealpw::internal
