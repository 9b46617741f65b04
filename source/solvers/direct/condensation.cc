// SPDX-License-Identifier: LGPL-2.1-or-later

#include <utility>

#include "algebra/small_products.h"
#include "algebra/symmetric_elimination.h"
#include "solvers/direct/condensation.h"

namespace dealpw::internal
{
  namespace
  {
    /** x = op(L)⁻¹x. */
    template <typename Entry>
    void
    substitute(const Dense<Entry> &panel, const Op op, const View &x)
    {
      const VectorsWithEntry<Entry> values(x);
      const std::size_t n = panel.columns;
      const MatrixView<Entry> top = values.row_range(0, n);
      const MatrixView<Entry> rest = values.row_range(n, x.rows - n);
      const MatrixView<Entry> below = panel.row_range(n, rest.rows);
      if (op == Op::transpose)
        multiply(-1, below, op, rest, 1, top);
      triangular_solve(Side::left, panel.square(0, n), op, top);
      if (op == Op::plain)
        multiply_small<Entry>(-1, below, top, op, 1, rest);
      values.write_back();
    }
  } // namespace


  template <typename Entry>
  Condensation::Condensation(const MatrixView<Entry> &a,
                             const std::size_t n,
                             const double least_pivot)
  {
    eliminate(a, n, least_pivot);
    for (std::size_t j = 0; j < n; ++j)
      pivots.emplace_back(std::exchange(a(j, j), 1));
    panel = copy_of(a.column_range(0, n));
  }


  void
  Condensation::forward(const View &x) const
  {
    std::visit([&](const auto &l) { substitute(l, Op::plain, x); }, panel);
    for (std::size_t i = 0; i < pivots.size(); ++i)
      scale(1. / pivots[i], x.row_range(i, 1));
  }


  void
  Condensation::backward(const View &x) const
  {
    std::visit([&](const auto &l) { substitute(l, Op::transpose, x); }, panel);
  }


  template Condensation::Condensation(const MatrixView<double> &,
                                      std::size_t,
                                      double);
  template Condensation::Condensation(const View &, std::size_t, double);
} // namespace dealpw::internal
