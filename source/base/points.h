// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_base_points_h
#define dealpw_base_points_h

#include <deal.II/base/point.h>

#include "base/geometry.h"

namespace dealpw::internal
{
  template <int dim>
  dealii::Point<dim>
  to_point(const Position &position)
  {
    dealii::Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = position[d];
    return point;
  }


  template <int dim>
  std::vector<dealii::Point<dim>>
  to_points(const std::vector<Position> &positions)
  {
    std::vector<dealii::Point<dim>> points;
    points.reserve(positions.size());
    for (const Position &position : positions)
      points.push_back(to_point<dim>(position));
    return points;
  }


  template <int dim>
  Position
  to_position(const dealii::Tensor<1, dim> &point)
  {
    Position position{};
    for (unsigned int d = 0; d < dim; ++d)
      position[d] = point[d];
    return position;
  }


  /** Which of the cells at a point is above it: along the last axis, and where
   * that does not decide, along the one before. */
  template <int dim>
  dealii::Tensor<1, dim>
  upwards()
  {
    dealii::Tensor<1, dim> direction;
    for (unsigned int a = 0; a < dim; ++a)
      direction[a] = std::pow(1e-3, dim - 1 - a);
    return direction;
  }


  /** Orders points in the same way on every rank. A translation keeps the
   * order, and the cells of a lattice get different keys. */
  template <int dim>
  double
  sort_key(const dealii::Point<dim> &point)
  {
    double key = 0;
    for (unsigned int a = 0; a < dim; ++a)
      key = 3.3166247903554e-4 * key + point[a];
    return key;
  }
} // namespace dealpw::internal

#endif
