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
    [[gnu::always_inline]] inline void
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


    DEALPW_WIDE_VECTORS void
    factorize_narrow(const MatrixView<double> &a, Pivoting &pivoting)
    {
      factorize_by_columns(a, pivoting);
    }


    DEALPW_WIDE_VECTORS void
    factorize_narrow(const View &a, Pivoting &pivoting)
    {
      factorize_by_columns(a, pivoting);
    }


    /** c -= a bᵀ on the lower trapezoid of c, and on a little more. */
    template <typename Entry>
    void
    subtract_lower(const MatrixView<Entry> &a,
                   const MatrixView<Entry> &b,
                   const MatrixView<Entry> &c)
    {
      constexpr std::size_t widest = 24;
      if (c.columns <= widest)
        return multiply_small(-1, a, b, Op::transpose, 1, c);

      const std::size_t half = c.columns / 16 * 8;
      const std::size_t below = c.rows - half;
      multiply_small(-1,
                     a.row_range(half, below),
                     b.row_range(0, half),
                     Op::transpose,
                     1,
                     c.block(half, 0, below, half));
      subtract_lower(a.row_range(0, half),
                     b.row_range(0, half),
                     c.square(0, half));
      subtract_lower(a.row_range(half, below),
                     b.row_range(half, c.columns - half),
                     c.block(half, half, below, c.columns - half));
    }


    /** Update the columns of `a` after the first n, which are factorized. */
    template <typename Entry>
    void
    update_rest(const MatrixView<Entry> &a, const std::size_t n)
    {
      const std::size_t rest = a.columns - n;
      if (n == 0 || rest == 0)
        return;
      const Dense<Entry> scaled(rest, n);
      for (std::size_t j = 0; j < n; ++j)
        {
          const Entry pivot = a(j, j);
          for (std::size_t i = 0; i < rest; ++i)
            scaled(i, j) = pivot * a(n + i, j);
        }
      subtract_lower<Entry>(a.block(n, 0, a.rows - n, n),
                            scaled,
                            a.block(n, n, a.rows - n, rest));
    }


    template <typename Entry>
    void
    factorize_panel(const MatrixView<Entry> &a, Pivoting &pivoting)
    {
      constexpr std::size_t narrow = 8 / n_parts<Entry>;
      if (a.columns <= narrow)
        return factorize_narrow(a, pivoting);
      const std::size_t half = (a.columns + 4) / 8 * 4;
      factorize_panel(a.column_range(0, half), pivoting);
      update_rest(a, half);
      factorize_panel(a.block(half, half, a.rows - half, a.columns - half),
                      pivoting);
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
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i < j; ++i)
        given(i, j) = given(j, i);
    const Matrix a = copy_of(given);
    if (!eliminate(a, n, 1e-3).empty())
      {
        // This is rare, and takes more than twice as long.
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

    // A⁻¹ = YᵀY for the lower triangle Y = (L √D)⁻¹.
    for (std::size_t j = 0; j < n; ++j)
      {
        const Complex root = std::sqrt(a(j, j));
        a(j, j) = 1;
        scale(root, a.block(j, j, n - j, 1));
      }
    invert_triangular(a);
    clear_upper(a);

    constexpr std::size_t width = 32;
    Matrix inverse(n, n);
    for (std::size_t first = 0; first < n; first += width)
      {
        const std::size_t count = std::min(width, n - first);
        multiply(1,
                 a.block(first, first, n - first, count),
                 Op::transpose,
                 a.block(first, 0, n - first, first + count),
                 0,
                 inverse.block(first, 0, count, first + count));
      }
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i < j; ++i)
        inverse(i, j) = inverse(j, i);
    return inverse;
  }


  template std::vector<RaisedPivot>
  eliminate(const MatrixView<double> &, std::size_t, double);
  template std::vector<RaisedPivot>
  eliminate(const View &, std::size_t, double);
} // namespace dealpw::internal
