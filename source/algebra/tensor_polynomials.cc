// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "algebra/small_products.h"
#include "algebra/tensor_polynomials.h"

namespace dealpw::internal
{
  RealMatrix
  legendre_values(const unsigned int n,
                  const std::vector<double> &points,
                  const double from,
                  const double to)
  {
    // The recurrence is x p_j = b_j+1 p_j+1 + b_j p_j-1.
    thread_local std::vector<std::array<double, 2>> factors{{{0, 0}}};
    while (factors.size() <= n)
      {
        const auto j = static_cast<double>(factors.size());
        const double b = j / std::sqrt(4 * j * j - 1);
        factors.push_back({{b, 1 / b}});
      }

    RealMatrix values(n, points.size());

    // Several points go together, as each step must wait for the one before.
    constexpr std::size_t width = 8;
    for (std::size_t first = 0; first < points.size(); first += width)
      {
        const std::size_t count = std::min(width, points.size() - first);
        std::array<double, width> x{};
        std::array<double, width> previous{};
        std::array<double, width> current{};
        current.fill(1);
        for (std::size_t q = 0; q < count; ++q)
          x[q] = 2 * (points[first + q] - from) / (to - from) - 1;
        for (unsigned int j = 0; j < n; ++j)
          {
            const double back = factors[j][0];
            const double scale = factors[j + 1][1];
            for (std::size_t q = 0; q < count; ++q)
              values(j, first + q) = current[q];
            for (std::size_t q = 0; q < width; ++q)
              previous[q] =
                std::exchange(current[q],
                              (x[q] * current[q] - back * previous[q]) * scale);
          }
      }
    return values;
  }


  double
  legendre_tail(const unsigned int n, const double phase)
  {
    // It is √(2n + 1) j_n(phase/2), here by Debye's formula (DLMF 10.19.3).
    const double order = n + 0.5;
    const double ratio = phase / 2 / order;
    if (ratio >= 0.99)
      return 1;
    const double root = std::sqrt(1 - ratio * ratio);
    return std::exp(order * (root + std::log(ratio / (1 + root)))) /
           std::sqrt(phase * root);
  }


  RealMatrix
  legendre_derivative(const unsigned int n)
  {
    RealMatrix derivative = zeros<double>(n, n);
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = (j + 1) % 2; i < j; i += 2)
        derivative(i, j) = 2 * std::sqrt((2. * i + 1) * (2. * j + 1));
    return derivative;
  }


  RealMatrix
  lagrange_values(const std::vector<double> &nodes,
                  const std::vector<double> &points)
  {
    RealMatrix values(nodes.size(), points.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
      {
        const auto polynomial = [&](const double x) {
          double value = 1;
          for (std::size_t j = 0; j < nodes.size(); ++j)
            value *= j == i ? 1 : x - nodes[j];
          return value;
        };
        const double factor = 1 / polynomial(nodes[i]);
        for (std::size_t q = 0; q < points.size(); ++q)
          values(i, q) = factor * polynomial(points[q]);
      }
    return values;
  }


  void
  lagrange_at(const std::vector<double> &nodes,
              const double x,
              std::array<double, 2> *const result)
  {
    for (std::size_t i = 0; i < nodes.size(); ++i)
      {
        double value = 1;
        double slope = 0;
        double scale = 1;
        for (std::size_t j = 0; j < nodes.size(); ++j)
          if (j != i)
            {
              slope = slope * (x - nodes[j]) + value;
              value *= x - nodes[j];
              scale *= nodes[i] - nodes[j];
            }
        result[i] = {{value / scale, slope / scale}};
      }
  }


  RealMatrix
  product(const ConstRealView &a, const Op op, const ConstRealView &b)
  {
    RealMatrix result(op == Op::plain ? a.rows : a.columns, b.columns);
    if (op == Op::plain)
      multiply_small<double>(1, a, b, Op::plain, 0, result);
    else
      multiply_small<double>(1, adjoint_of(a), b, Op::plain, 0, result);
    return result;
  }


  RealMatrix
  contract(const std::vector<ConstRealView> &tables,
           const double *tensor,
           const std::size_t n_components)
  {
    std::size_t size = n_components;
    for (const ConstRealView &table : tables)
      size *= table.columns;

    // Each product contracts the last axis, and makes the new one the first.
    RealMatrix result;
    for (auto table = tables.rbegin(); table != tables.rend(); ++table)
      {
        const std::size_t rest = size / table->columns;
        size = rest * table->rows;
        RealMatrix next(size / n_components, n_components);
        multiply_small<double>(1,
                               *table,
                               {tensor, rest, table->columns, rest},
                               Op::transpose,
                               0,
                               {next.data, table->rows, rest, table->rows});
        result = std::move(next);
        tensor = result.data;
      }
    return result;
  }
} // namespace dealpw::internal
