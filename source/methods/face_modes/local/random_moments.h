// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_random_moments_h
#define dealpw_methods_face_modes_local_random_moments_h

#include "base/geometry.h"
#include "methods/face_modes/local/tiling.h"

// A random moment is the integral of a field against a sum of orthonormal
// polynomials with random signs. Its mean square is the mean square of the
// field's part in those polynomials.
namespace dealpw::internal::face_modes
{
  /** The rows of a cell's random moments. */
  namespace random_moments
  {
    /** Of the whole field. The signs do not depend on the degree. */
    constexpr unsigned int n_whole = 8;

    /** Then of the part of the highest degree, and of the degree below. */
    constexpr unsigned int n_per_degree = 4;

    constexpr unsigned int count = n_whole + 2 * n_per_degree;
  } // namespace random_moments


  /** A tile's part of the cell's random moments: the rows of `pattern`, which
   * has a column for each shape function, times the factors. */
  struct TileRandomMoments
  {
    TileRandomMoments(const Tiling &tiling, const Triple &tile);

    ConstRealView pattern;
    std::array<double, random_moments::count> factors{};
  };


  /** Linear functionals of a field, with a column for each shape function of
   * one tile. */
  struct TileRows
  {
    Triple tile{};
    RealMatrix rows;
  };


  /** The value at a point, and then the random moments of its tile's last
   * degrees. */
  constexpr unsigned int n_point_rows = 12;

  /** The first so many of those, for a point of the unit cell. */
  TileRows
  point_rows(const Tiling &tiling, const Position &point, unsigned int count);

  /** The error at a point, from the values of all of its point_rows(). */
  double
  point_error(const Tiling &tiling,
              const Position &point,
              const Complex *values);
} // namespace dealpw::internal::face_modes

#endif
