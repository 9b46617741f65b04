// SPDX-License-Identifier: LGPL-2.1-or-later

#include <array>
#include <numeric>

#include "algebra/matrix.h"
#include "algebra/wide_vectors.h"

namespace dealpw::internal
{
  DEALPW_WIDE_VECTORS void
  scale(const Complex factor, const View &target)
  {
    for (std::size_t j = 0; j < target.columns; ++j)
      for (std::size_t i = 0; i < target.rows; ++i)
        target(i, j) *= factor;
  }


  DEALPW_WIDE_VECTORS void
  scale(const double factor, const MatrixView<double> &target)
  {
    convert(factor, target, target);
  }


  DEALPW_WIDE_VECTORS void
  add(const double factor,
      const MatrixView<const double> &source,
      const MatrixView<double> &target)
  {
    assert(source.rows == target.rows && source.columns == target.columns);
    for (std::size_t j = 0; j < source.columns; ++j)
      {
        const double *const from = source.column(j);
        double *const to = target.column(j);
        for (std::size_t i = 0; i < source.rows; ++i)
          to[i] += factor * from[i];
      }
  }


  DEALPW_WIDE_VECTORS double
  real_dot(const MatrixView<const double> &a, const MatrixView<const double> &b)
  {
    assert(a.rows == b.rows && a.columns == b.columns);
    // Separate sums let the loop vectorize without reordering any one of them.
    constexpr std::size_t n_lanes = 8;
    std::array<double, n_lanes> sums{};
    for (std::size_t j = 0; j < a.columns; ++j)
      {
        const double *const x = a.column(j);
        const double *const y = b.column(j);
        std::size_t i = 0;
        for (; i + n_lanes <= a.rows; i += n_lanes)
          for (std::size_t lane = 0; lane < n_lanes; ++lane)
            sums[lane] += x[i + lane] * y[i + lane];
        for (; i < a.rows; ++i)
          sums[0] += x[i] * y[i];
      }
    return std::accumulate(sums.begin(), sums.end(), 0.);
  }
} // namespace dealpw::internal
