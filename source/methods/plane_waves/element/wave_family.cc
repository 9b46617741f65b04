// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "methods/plane_waves/element/wave_family.h"

namespace dealpw::internal
{
  namespace
  {
    /** Call visit(first point, column of sum(), table) for a few points at a
     * time, so that the tables stay in the cache. */
    template <int dim, typename Visitor>
    void
    visit_tables(const WaveFamily<dim> &family,
                 const std::vector<Phase<dim>> &points,
                 const std::size_t n_functions,
                 const std::size_t n_tables,
                 const Visitor &visit)
    {
      constexpr std::size_t chunk = 128;
      for (std::size_t first = 0; first < points.size(); first += chunk)
        {
          const std::size_t n = std::min(chunk, points.size() - first);
          const Matrix modes =
            family.modes({&points[first], &points[first] + n},
                         n_tables > 1 ? 1 : 0);
          const Matrix table(n, n_functions);
          for (unsigned int t = 0; t < n_tables; ++t)
            {
              if (t == 0)
                family.combine(modes, table);
              else
                family.combine(family.derivative(modes, t - 1), table);
              visit(first, t, table);
            }
        }
    }
  } // namespace


  template <int dim>
  void
  WaveFamily<dim>::sum(const std::vector<Phase<dim>> &points,
                       const ConstView &coefficients,
                       const View &result) const
  {
    visit_tables<dim>(*this,
                      points,
                      coefficients.rows,
                      result.columns,
                      [&](const std::size_t first,
                          const std::size_t t,
                          const View &table) {
                        multiply(1,
                                 table,
                                 Op::plain,
                                 coefficients,
                                 0,
                                 result.block(first, t, table.rows, 1));
                      });
  }


  template <int dim>
  void
  WaveFamily<dim>::moments(const std::vector<Phase<dim>> &points,
                           const ConstView &weights,
                           const View &result) const
  {
    set_zero(result);
    visit_tables<dim>(*this,
                      points,
                      result.rows,
                      weights.columns,
                      [&](const std::size_t first,
                          const std::size_t t,
                          const View &table) {
                        multiply(1,
                                 table,
                                 Op::adjoint,
                                 weights.block(first, t, table.rows, 1),
                                 1,
                                 result);
                      });
  }


  template class WaveFamily<2>;
  template class WaveFamily<3>;
} // namespace dealpw::internal
