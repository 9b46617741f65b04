// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_output_lattice_h
#define dealpw_io_output_lattice_h

#include <array>
#include <cstddef>

#include "base/geometry.h"

namespace dealpw::internal
{
  /** The centers of the equal tiles of a box, which may be flat. */
  struct Lattice
  {
    std::size_t
    size() const
    {
      return counts[0] * counts[1] * counts[2];
    }

    double
    step(const unsigned int axis) const
    {
      return (box.upper[axis] - box.lower[axis]) /
             static_cast<double>(counts[axis]);
    }

    /** The first axis runs fastest. */
    Position
    point(std::size_t index) const
    {
      Position position{};
      for (unsigned int a = 0; a < 3; index /= counts[a++])
        position[a] = box.lower[a] +
                      (static_cast<double>(index % counts[a]) + 0.5) * step(a);
      return position;
    }

    Box box;
    std::array<std::size_t, 3> counts{{1, 1, 1}};
  };
} // namespace dealpw::internal

#endif
