// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_jump_curves_h
#define dealpw_geometry_jump_curves_h

#include <complex>
#include <functional>
#include <utility>
#include <vector>

#include "base/geometry.h"

namespace dealpw::internal
{
  /** A point of the plane. Dividing by a chord gives coordinates along and
   * across it. */
  using PlanePoint = std::complex<double>;

  /** Twice the signed area between two vectors. */
  inline double
  cross(const PlanePoint a, const PlanePoint b)
  {
    return a.real() * b.imag() - a.imag() * b.real();
  }

  /** For maps of points. */
  struct PlaneOrder
  {
    bool
    operator()(const PlanePoint a, const PlanePoint b) const
    {
      return std::pair(a.real(), a.imag()) < std::pair(b.real(), b.imag());
    }
  };

  /** A function on a rectangle, of which only the jumps matter. */
  struct JumpMap
  {
    explicit JumpMap(const Box &box);

    Box box;

    /** A little less, as a jump on a side of the box is none. */
    Box inner;

    /** The longer side of the box. */
    double size;

    /** How well a jump can be located, and a corner of one. */
    double rounding;
    double resolution;

    /** Corners that are closer count as one. */
    double least_length;

    /** The jumps that are seen on the line between two points. */
    std::function<std::vector<PlanePoint>(PlanePoint, PlanePoint)> between;
  };

  /** A jump between two sharp corners, junctions or sides of the box, or a
   * closed one. */
  struct JumpCurve
  {
    /** Add a point of the jump, which stays within `reach` of the line from the
     * last one. */
    void
    extend(PlanePoint point, double reach);

    /** The point of the jump beside the one at this distance along the polygon.
     */
    PlanePoint
    at(double distance, const JumpMap &map) const;

    std::vector<PlanePoint> points;
    std::vector<double> distances;
    std::vector<double> reaches;
  };

  /**
   * The jumps through the `known` points, and all that are joined to them.
   * Curves that meet have equal ends. Empty if they are too intricate.
   */
  std::vector<JumpCurve>
  trace_jumps(const JumpMap &map, const std::vector<PlanePoint> &known);
} // namespace dealpw::internal

#endif
