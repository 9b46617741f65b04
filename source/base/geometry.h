// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_base_geometry_h
#define dealpw_base_geometry_h

#include <array>
#include <vector>

// Plain data for the code that is not a template on the dimension.
namespace dealpw::internal
{
  inline constexpr double pi = 3.14159265358979323846;

  /** A point or a direction. In 2D its last coordinate is zero. */
  using Position = std::array<double, 3>;

  /** A box along the axes. */
  struct Box
  {
    Position lower{};
    Position upper{};
  };

  /** Ascending coordinates along each axis. */
  using GridLines = std::array<std::vector<double>, 3>;

  /** A circle or a sphere. */
  struct Sphere
  {
    Position center{};
    double radius = 0;
  };

  /** A number of cells, samples or subdomains for each axis. */
  using Counts = std::vector<unsigned int>;
} // namespace dealpw::internal

#endif
