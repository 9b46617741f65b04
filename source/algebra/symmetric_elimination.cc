// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "algebra/fortran.h"
#include "algebra/small_products.h"
#include "algebra/symmetric_elimination.h"
#include "algebra/wide_vectors.h"

namespace dealpw::internal
{
  namespace
  {
    struct Pivoting
    {
      double least;
      std::size_t n_done = 0;
      std::vector<RaisedPivot> raised = {};
    };


    template <typename Entry>
    DEALPW_WIDEST_VECTORS void
    factorize_by_columns(const MatrixView<Entry> &a, Pivoting &pivoting)
    {
      for (std::size_t j = 0; j < a.columns; ++j, ++pivoting.n_done)
        {
          Entry *const column = a.column(j);
          for (std::size_t earlier = 0; earlier < j; ++earlier)
            {
              const Entry *const other = a.column(earlier);
              const Entry factor = other[j] * other[earlier];
#pragma omp simd
              for (std::size_t i = j; i < a.rows; ++i)
                column[i] -= factor * other[i];
            }

          const auto *const parts = reinterpret_cast<const double *>(column);
          double square = 0;
#pragma omp simd reduction(+ : square)
          for (std::size_t i = n_parts<Entry> * j; i < n_parts<Entry> * a.rows;
               ++i)
            square += parts[i] * parts[i];
          if (std::norm(column[j]) <= pivoting.least * pivoting.least * square)
            {
              pivoting.raised.push_back(
                {pivoting.n_done, square > 0 ? std::sqrt(square) : 1});
              column[j] += pivoting.raised.back().amount;
            }

          const Entry inverse = 1. / column[j];
#pragma omp simd
          for (std::size_t i = j + 1; i < a.rows; ++i)
            column[i] *= inverse;
        }
    }


    /** Reused, as most matrices are too small to pay for an allocation. */
    template <typename Entry>
    MatrixView<Entry>
    scratch_matrix(const std::size_t rows, const std::size_t columns)
    {
      thread_local Dense<Entry> entries;
      if (entries.rows < rows * columns)
        entries = {2 * rows * columns, 1};
      return {entries.data, rows, columns, rows};
    }


    /** Update the columns of `a` after the first n, which are factorized. */
    template <typename Entry>
    DEALPW_WIDEST_VECTORS void
    update_rest(const MatrixView<Entry> &a, const std::size_t n)
    {
      constexpr std::size_t most_at_once = 128;
      const std::size_t rest = a.columns - n;
      for (std::size_t first = 0; first < n && rest > 0; first += most_at_once)
        {
          const std::size_t count = std::min(most_at_once, n - first);
          const MatrixView<Entry> scaled = scratch_matrix<Entry>(rest, count);
          for (std::size_t j = 0; j < count; ++j)
            {
              const Entry pivot = a(first + j, first + j);
              const Entry *const column = a.column(first + j) + n;
#pragma omp simd
              for (std::size_t i = 0; i < rest; ++i)
                scaled(i, j) = pivot * column[i];
            }
          subtract_lower<Entry>(a.block(n, first, a.rows - n, count),
                                scaled,
                                a.block(n, n, a.rows - n, rest));
        }
    }


    template <typename Entry>
    void
    factorize_panel(const MatrixView<Entry> &a, Pivoting &pivoting)
    {
      constexpr std::size_t unit = 8 / n_parts<Entry>;
      if (a.columns <= unit)
        return factorize_by_columns(a, pivoting);
      const std::size_t half = (a.columns + unit) / (2 * unit) * unit;
      factorize_panel(a.column_range(0, half), pivoting);
      update_rest(a, half);
      factorize_panel(a.block(half, half, a.rows - half, a.columns - half),
                      pivoting);
    }


    /** x = x L⁻ᵀ for the unit lower triangle L. */
    void
    solve_from_right(const ConstView &lower, const View &x)
    {
      if (x.columns == 1)
        return;
      const std::size_t half =
        x.columns <= 4 ? x.columns / 2 : (x.columns + 4) / 8 * 4;
      const std::size_t rest = x.columns - half;
      solve_from_right(lower.square(0, half), x.column_range(0, half));
      multiply_small<Complex>(-1,
                              x.column_range(0, half),
                              lower.block(half, 0, rest, half),
                              Op::transpose,
                              1,
                              x.column_range(half, rest));
      solve_from_right(lower.square(half, rest), x.column_range(half, rest));
    }
  } // namespace


  template <typename Entry>
  std::vector<RaisedPivot>
  eliminate(const MatrixView<Entry> &a,
            const std::size_t n,
            const double least_pivot)
  {
    Pivoting pivoting{least_pivot};
    factorize_panel(a.column_range(0, n), pivoting);
    update_rest(a, n);
    return pivoting.raised;
  }


  Matrix
  symmetric_inverse(const View &given)
  {
    const std::size_t n = given.rows;
    Matrix a = copy_of(given);
    if (!eliminate(a, n, 1e-3).empty())
      {
        // This is rare, and takes more than twice as long.
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t i = 0; i < j; ++i)
            given(i, j) = given(j, i);
        Matrix inverse = identity(n);
        std::vector<int> exchanges(n);
        int info = 0;
        fortran::zgesv_(fortran::count(n),
                        fortran::count(n),
                        given.data,
                        fortran::stride(given),
                        exchanges.data(),
                        inverse.data,
                        fortran::stride(inverse),
                        info);
        if (info != 0)
          throw_breakdown("a cell's response");
        return inverse;
      }

    // A⁻¹ = UUᵀ for the upper triangle U = L⁻ᵀ/√D, which replaces `given`. Both
    // go by strips of rows, to skip the zeros of U.
    constexpr std::size_t height = 24;
    std::vector<Complex> factors(n);
    for (std::size_t j = 0; j < n; ++j)
      factors[j] = 1. / std::sqrt(a(j, j));
    const auto strip_at = [&](const std::size_t first) {
      return given.block(first, first, std::min(height, n - first), n - first);
    };
    for (std::size_t first = 0; first < n; first += height)
      {
        const View strip = strip_at(first);
        set_zero(strip);
        for (std::size_t i = 0; i < strip.rows; ++i)
          strip(i, i) = 1;
        solve_from_right(a.square(first, n - first), strip);
        for (std::size_t j = 0; j < strip.columns; ++j)
          scale(factors[first + j], strip.column_range(j, 1));
      }
    for (std::size_t first = 0; first < n; first += height)
      {
        const View strip = strip_at(first);
        multiply_small<Complex>(
          1,
          strip,
          given.block(0, first, first + strip.rows, n - first),
          Op::transpose,
          0,
          a.block(first, 0, strip.rows, first + strip.rows));
      }
    return a;
  }


  template std::vector<RaisedPivot>
  eliminate(const MatrixView<double> &, std::size_t, double);
  template std::vector<RaisedPivot>
  eliminate(const View &, std::size_t, double);
} // namespace dealpw::internal
