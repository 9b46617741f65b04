// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_face_chart_h
#define dealpw_geometry_face_chart_h

#include "base/points.h"
#include "geometry/elements.h"

namespace dealpw::internal
{
  /**
   * The shape of a line, triangle or quadrilateral of a mesh file, as a map
   * from the unit element. A line ignores the second unit coordinate.
   */
  class FaceChart
  {
  public:
    using Unit = dealii::Point<2>;
    using Point = dealii::Point<3>;

    FaceChart(const Element &face, const std::vector<Position> &nodes);

    Point
    at(const Unit &unit) const;

    /** The derivative along a unit direction. */
    dealii::Tensor<1, 3>
    tangent(const Unit &unit, const dealii::Tensor<1, 2> &direction) const;

    /** The unit point of the nearest point. It may lie outside the element. */
    Unit
    pull_back(const Point &point) const;

    /** The mean of the unit points of some of `corners`. */
    Unit
    center_of(const CoarseMesh::Corners &some) const;

    bool
    has_corners(const CoarseMesh::Corners &some) const;

    /** The greatest distance between two corners. */
    double
    size() const;

    /** How far the nodes are from the flat face, or its edges from lines. */
    double
    bulge() const;

    /** Whether the edge from corner `edge` to the next leaves its chord. */
    bool
    is_curved_along(unsigned int edge) const;

    bool
    is_curved() const;

    /** The circle or sphere through the corners and one more node, if any. */
    std::optional<Sphere>
    circumsphere() const;

    /** Whether the file's nodes lie on a sphere, to rounding. */
    bool
    fits(const Sphere &candidate) const;

    ElementType type;

    /** The numbers of the file's nodes. */
    CoarseMesh::Corners corners;

    /** If set, the polynomial is projected onto it. */
    std::optional<Sphere> sphere;

    /** Charts that join without a kink have the same number. */
    unsigned int surface = 0;

    /** An estimate of the distance from the smooth surface that the chart
     * interpolates. */
    double misfit = 0;

    /** The point relative to `origin`. */
    dealii::Tensor<1, 3>
    offset_at(const Unit &unit) const;

    /** The offset on the flat or bilinear face between the corners. */
    dealii::Tensor<1, 3>
    flat_offset_at(const Unit &unit) const;

    Unit
    unit_of(std::size_t node) const;

    /** Transfinite interpolation of the edges, for the nodes that an incomplete
     * element lacks. */
    dealii::Tensor<1, 3>
    blended_offset_at(const Unit &unit) const;

    /** How far the nodes of an edge are from its straight line. */
    double
    bulge_of_edge(unsigned int edge) const;

    /** The first corner. Far from zero, sums of offsets keep more digits. */
    Point origin;

    /** For each node of the complete element, in Gmsh's order: its unit point
     * times the order, and its offset. */
    std::vector<std::array<int, 2>> lattice;
    std::vector<dealii::Tensor<1, 3>> offsets;
  };


  /** Whether `Mesh/Spheres` curves the face with these corners. */
  bool
  follows_sphere(const std::vector<Position> &corners, const Sphere &sphere);
} // namespace dealpw::internal

#endif
