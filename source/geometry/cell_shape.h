// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_cell_shape_h
#define dealpw_geometry_cell_shape_h

#include <deal.II/base/tensor.h>
#include <deal.II/fe/mapping.h>

#include <dealpw/medium.h>

#include "algebra/tensor_polynomials.h"

namespace dealpw::internal
{
  /** The unit coordinates of a grid of points, along each axis. */
  using UnitGrid = std::array<std::vector<double>, 3>;

  /** The derivative J of the map from the unit cell. */
  template <int dim>
  struct Metric
  {
    /** Row a is det J times the gradient of the unit coordinate a. */
    dealii::Tensor<2, dim> areas;

    /** det J. */
    double volume = 0;
  };


  template <int dim>
  struct MappedGrid
  {
    const Metric<dim> &
    metric(const std::size_t q) const
    {
      return metrics[metrics.size() == 1 ? 0 : q];
    }

    std::vector<dealii::Point<dim>> points;

    /** For each point, or one for all. */
    std::vector<Metric<dim>> metrics;
  };


  /**
   * A cell's mapping as a polynomial. It is evaluated one axis after the other,
   * as FEValues would take long on grids of many thousand points.
   */
  template <int dim>
  class CellShape
  {
  public:
    using Point = dealii::Point<dim>;

    /** Of each of the locally owned `cells`. Collective. */
    static std::vector<CellShape>
    of(const dealii::Mapping<dim> &mapping,
       const dealii::Triangulation<dim> &triangulation,
       const std::vector<typename Medium<dim>::Cell> &cells);

    MappedGrid<dim>
    map(const UnitGrid &grid) const;

    /** A grid of one point. */
    MappedGrid<dim>
    map(const Point &unit) const;

    Point
    to_real(const Point &unit) const;

    /** For a point far from the cell, the result is only sure to be outside. */
    Point
    to_unit(const Point &point) const;

    /** Whether the cell is a box whose axes are those of space. */
    bool is_box = false;

    /** The greatest length of a line along each of the cell's axes. */
    dealii::Tensor<1, dim> lengths;

    /** The first vertex. */
    Point origin;

  private:
    /** The images of a grid of Gauss-Lobatto points, less the origin. */
    std::vector<dealii::Tensor<1, dim>> support;
    std::vector<double> nodes;
  };
} // namespace dealpw::internal

#endif
