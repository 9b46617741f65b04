// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

#include "base/compat.h"
#include "geometry/cell_shape.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * On a curved mesh, the fine side of a hanging face does not follow the
     * coarse one. Move its points there, as the constraints of FE_Q would.
     * Collective.
     */
    template <int dim>
    void
    close_gaps(const Triangulation<dim> &triangulation,
               const std::vector<typename Medium<dim>::Cell> &cells,
               const unsigned int degree,
               std::vector<std::vector<Point<dim>>> &images)
    {
      const FE_Q<dim> element(degree);
      DoFHandler<dim> dof_handler(triangulation);
      dof_handler.distribute_dofs(element);
      const IndexSet &owned = dof_handler.locally_owned_dofs();
      const IndexSet relevant =
        DoFTools::extract_locally_relevant_dofs(dof_handler);
      AffineConstraints<double> constraints;
      compat::reinit_constraints(constraints, owned, relevant);
      DoFTools::make_hanging_node_constraints(dof_handler, constraints);
      constraints.close();

      const std::vector<unsigned int> in_grid =
        element.get_poly_space_numbering();
      std::vector<types::global_dof_index> indices(in_grid.size());
      const auto for_each_point = [&](const auto &work) {
        for (std::size_t c = 0; c < cells.size(); ++c)
          {
            typename DoFHandler<dim>::cell_iterator(&triangulation,
                                                    cells[c]->level(),
                                                    cells[c]->index(),
                                                    &dof_handler)
              ->get_dof_indices(indices);
            for (std::size_t i = 0; i < indices.size(); ++i)
              work(indices[i], images[c][in_grid[i]]);
          }
      };
      for (unsigned int a = 0; a < dim; ++a)
        {
          LinearAlgebra::distributed::Vector<double> coordinate(
            owned, relevant, compat::communicator_of(triangulation));
          for_each_point([&](const auto index, const Point<dim> &point) {
            if (owned.is_element(index))
              coordinate[index] = point[a];
          });
          constraints.distribute(coordinate);
          coordinate.update_ghost_values();
          for_each_point([&](const auto index, Point<dim> &point) {
            point[a] = std::as_const(coordinate)[index];
          });
        }
    }
  } // namespace


  template <int dim>
  std::vector<CellShape<dim>>
  CellShape<dim>::of(const Mapping<dim> &mapping,
                     const Triangulation<dim> &triangulation,
                     const std::vector<typename Medium<dim>::Cell> &cells)
  {
    const auto *const polynomial =
      dynamic_cast<const MappingQ<dim> *>(&mapping);
    const unsigned int n =
      1 + (polynomial != nullptr ? polynomial->get_degree() : 8);
    const QGaussLobatto<1> line(n);
    const Quadrature<dim> grid(line);
    const FE_Nothing<dim> nothing;
    FEValues<dim> values(mapping, nothing, grid, update_quadrature_points);

    std::vector<std::vector<Point>> images;
    for (const auto &cell : cells)
      {
        values.reinit(cell);
        images.push_back(values.get_quadrature_points());
      }
    if (triangulation.has_hanging_nodes())
      close_gaps<dim>(triangulation, cells, n - 1, images);

    std::vector<CellShape> shapes(cells.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        const std::vector<Point> &points = images[c];
        CellShape &shape = shapes[c];
        shape.origin = points.front();
        const Tensor<1, dim> diagonal = points.back() - shape.origin;
        const double tolerance =
          1e-12 * diagonal.norm() + 1e-14 * shape.origin.norm();
        shape.is_box = true;
        for (std::size_t q = 0; q < points.size(); ++q)
          for (unsigned int a = 0; a < dim; ++a)
            shape.is_box = shape.is_box && diagonal[a] > 0 &&
                           std::abs(points[q][a] - shape.origin[a] -
                                    grid.point(q)[a] * diagonal[a]) < tolerance;
        if (shape.is_box)
          {
            shape.lengths = diagonal;
            continue;
          }

        for (const dealii::Point<1> &node : line.get_points())
          shape.nodes.push_back(node[0]);
        for (const Point &point : points)
          shape.support.push_back(point - shape.origin);
        for (unsigned int a = 0, step = 1; a < dim; ++a, step *= n)
          for (std::size_t start = 0; start < points.size(); ++start)
            if (start / step % n == 0)
              {
                double length = 0;
                for (std::size_t i = 1; i < n; ++i)
                  length += points[start + i * step].distance(
                    points[start + (i - 1) * step]);
                shape.lengths[a] = std::max(shape.lengths[a], length);
              }
      }
    return shapes;
  }


  template <int dim>
  MappedGrid<dim>
  CellShape<dim>::map(const UnitGrid &grid) const
  {
    Triple counts{{1, 1, 1}};
    for (unsigned int a = 0; a < dim; ++a)
      counts[a] = grid[a].size();
    MappedGrid<dim> result;
    result.points.assign(product_of(counts), origin);
    if (is_box)
      {
        Point *point = result.points.data();
        for_each_index(counts, [&](const Triple &i) {
          for (unsigned int a = 0; a < dim; ++a)
            (*point)[a] += lengths[a] * grid[a][i[a]];
          ++point;
        });
        Metric<dim> &metric = result.metrics.emplace_back();
        metric.volume =
          lengths[0] * lengths[1] * (dim == 3 ? lengths[dim - 1] : 1);
        for (unsigned int a = 0; a < dim; ++a)
          metric.areas[a][a] = metric.volume / lengths[a];
        return result;
      }

    std::array<RealMatrix, dim> values;
    std::array<RealMatrix, dim> slopes;
    std::vector<std::array<double, 2>> shapes(nodes.size());
    for (unsigned int a = 0; a < dim; ++a)
      {
        values[a] = {grid[a].size(), nodes.size()};
        slopes[a] = {grid[a].size(), nodes.size()};
        for (std::size_t q = 0; q < grid[a].size(); ++q)
          {
            lagrange_at(nodes, grid[a][q], shapes.data());
            for (std::size_t i = 0; i < nodes.size(); ++i)
              {
                values[a](q, i) = shapes[i][0];
                slopes[a](q, i) = shapes[i][1];
              }
          }
      }
    const auto evaluate = [&](const unsigned int slope_axis) {
      std::vector<ConstRealView> tables(dim);
      for (unsigned int a = 0; a < dim; ++a)
        tables[a] = a == slope_axis ? slopes[a] : values[a];
      return contract(tables, &support[0][0], dim);
    };
    const RealMatrix offsets = evaluate(dim);
    std::array<RealMatrix, dim> tangents;
    for (unsigned int a = 0; a < dim; ++a)
      tangents[a] = evaluate(a);

    result.metrics.resize(result.points.size());
    for (std::size_t q = 0; q < result.points.size(); ++q)
      {
        Tensor<2, dim> jacobian;
        for (unsigned int i = 0; i < dim; ++i)
          {
            result.points[q][i] += offsets(q, i);
            for (unsigned int a = 0; a < dim; ++a)
              jacobian[i][a] = tangents[a](q, i);
          }
        Metric<dim> &metric = result.metrics[q];
        metric.volume = determinant(jacobian);
        if (metric.volume != 0)
          metric.areas = metric.volume * invert(jacobian);
      }
    return result;
  }


  template <int dim>
  MappedGrid<dim>
  CellShape<dim>::map(const Point &unit) const
  {
    UnitGrid grid;
    for (unsigned int a = 0; a < dim; ++a)
      grid[a] = {unit[a]};
    return map(grid);
  }


  template <int dim>
  Point<dim>
  CellShape<dim>::to_real(const Point &unit) const
  {
    return is_box ? origin + schur_product(lengths, unit) : map(unit).points[0];
  }


  template <int dim>
  Point<dim>
  CellShape<dim>::to_unit(const Point &point) const
  {
    Point unit;
    for (unsigned int a = 0; a < dim; ++a)
      unit[a] = is_box ? (point[a] - origin[a]) / lengths[a] : 0.5;

    // Newton's method, kept near the cell, where the map can be inverted.
    // Pictures call this for each pixel, and map() is slow for one point.
    const std::size_t n = nodes.size();
    std::vector<std::array<double, 2>> shapes(dim * n);
    for (unsigned int step = 0; step < 30 && !is_box; ++step)
      {
        for (unsigned int a = 0; a < dim; ++a)
          lagrange_at(nodes, unit[a], &shapes[a * n]);
        Tensor<1, dim> offset;
        Tensor<2, dim> tangents;
        for (std::size_t k = 0, first = 0; k < (dim == 3 ? n : 1); ++k)
          for (std::size_t j = 0; j < n; ++j, first += n)
            {
              Tensor<1, dim> row;
              Tensor<1, dim> row_slope;
              for (std::size_t i = 0; i < n; ++i)
                {
                  row += shapes[i][0] * support[first + i];
                  row_slope += shapes[i][1] * support[first + i];
                }
              const std::array<double, 2> &y = shapes[n + j];
              const double z = dim == 3 ? shapes[2 * n + k][0] : 1;
              offset += y[0] * z * row;
              tangents[0] += y[0] * z * row_slope;
              tangents[1] += y[1] * z * row;
              if constexpr (dim == 3)
                tangents[2] += y[0] * shapes[2 * n + k][1] * row;
            }
        if (!(determinant(tangents) > 0))
          break;
        const Point before = unit;
        unit += (point - origin - offset) * invert(tangents);
        for (unsigned int a = 0; a < dim; ++a)
          unit[a] = std::clamp(unit[a], -0.1, 1.1);
        if (unit.distance(before) < 1e-8)
          break;
      }
    return unit;
  }


  template class CellShape<2>;
  template class CellShape<3>;
} // namespace dealpw::internal
