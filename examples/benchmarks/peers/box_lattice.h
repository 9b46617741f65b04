// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_box_lattice_h
#define dealpw_benchmarks_box_lattice_h

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace dealpw::peers
{
  /** Integer coordinates for a mesh that fills a box with equal boxes. */
  template <int dim>
  class BoxLattice
  {
  public:
    using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;
    using Index = std::array<int, std::size_t{dim}>;

    explicit BoxLattice(const dealii::DoFHandler<dim> &dof_handler)
      : dof_handler(dof_handler)
    {
      const Cell first = dof_handler.begin_active();
      origin = first->vertex(0);
      spacing = diagonal(first);
      for (const Cell &cell : dof_handler.active_cell_iterators())
        for (unsigned int d = 0; d < dim; ++d)
          counts[d] = std::max(counts[d], index(cell)[d] + 1);
      cells.resize(dof_handler.get_triangulation().n_active_cells());
      for (const Cell &cell : dof_handler.active_cell_iterators())
        cells.at(locate(cell->center()).first) = cell;
    }

    /** A cell's place along each axis. */
    Index
    index(const Cell &cell) const
    {
      const dealii::Point<dim> corner = coordinates(cell->vertex(0));
      Index result{};
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = static_cast<int>(std::lround(corner[d]));
      return result;
    }

    /** The cell around a point, and the point's place in the unit cell. */
    std::pair<Cell, dealii::Point<dim>>
    find(const dealii::Point<dim> &point) const
    {
      const auto [number, unit_point] = locate(point);
      return {cells.at(number), unit_point};
    }

    /** Each unknown's place, from 1, in a dissection along cell faces. */
    std::vector<int>
    nested_dissection() const
    {
      const auto &unit_points = dof_handler.get_fe().get_unit_support_points();
      std::vector<dealii::types::global_dof_index> indices(unit_points.size());
      std::vector<Node> nodes(dof_handler.n_dofs());
      for (const Cell &cell : cells)
        {
          cell->get_dof_indices(indices);
          const dealii::Point<dim> corner = coordinates(cell->vertex(0));
          for (std::size_t i = 0; i < indices.size(); ++i)
            nodes[indices[i]] = {corner + unit_points[i], indices[i]};
        }
      dissect(nodes.begin(), nodes.end(), {}, counts);

      std::vector<int> positions(nodes.size());
      for (std::size_t i = 0; i < nodes.size(); ++i)
        positions[nodes[i].second] = static_cast<int>(i + 1);
      return positions;
    }

  private:
    using Node = std::pair<dealii::Point<dim>, std::size_t>;
    using Iterator = typename std::vector<Node>::iterator;

    static dealii::Tensor<1, dim>
    diagonal(const Cell &cell)
    {
      return cell->vertex(cell->n_vertices() - 1) - cell->vertex(0);
    }

    dealii::Point<dim>
    coordinates(const dealii::Point<dim> &point) const
    {
      dealii::Point<dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = (point[d] - origin[d]) / spacing[d];
      return result;
    }

    std::pair<std::size_t, dealii::Point<dim>>
    locate(const dealii::Point<dim> &point) const
    {
      dealii::Point<dim> x = coordinates(point);
      std::size_t number = 0;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const int i = std::clamp(static_cast<int>(x[d]), 0, counts[d] - 1);
          x[d] -= i;
          number = number * counts[d] + i;
        }
      return {number, x};
    }

    /** Sort the nodes of the cells [lower, upper): two halves, then the cut. */
    static void
    dissect(const Iterator begin,
            const Iterator end,
            const Index &lower,
            const Index &upper)
    {
      unsigned int axis = 0;
      for (unsigned int d = 1; d < dim; ++d)
        if (upper[d] - lower[d] > upper[axis] - lower[axis])
          axis = d;
      if (upper[axis] - lower[axis] == 1)
        return;

      const int cut = (lower[axis] + upper[axis]) / 2;
      const Iterator right = std::partition(begin, end, [&](const Node &node) {
        return node.first[axis] < cut - 1e-6;
      });
      const Iterator rest = std::partition(right, end, [&](const Node &node) {
        return node.first[axis] > cut + 1e-6;
      });
      Index left_upper = upper;
      Index right_lower = lower;
      left_upper[axis] = right_lower[axis] = cut;
      dissect(begin, right, lower, left_upper);
      dissect(right, rest, right_lower, upper);
    }

    const dealii::DoFHandler<dim> &dof_handler;
    dealii::Point<dim> origin;
    dealii::Tensor<1, dim> spacing;
    Index counts{};
    std::vector<Cell> cells;
  };
} // namespace dealpw::peers

#endif
