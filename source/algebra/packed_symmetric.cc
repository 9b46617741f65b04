// SPDX-License-Identifier: LGPL-2.1-or-later

#include <vector>

#include "algebra/packed_symmetric.h"
#include "algebra/small_products.h"
#include "algebra/wide_vectors.h"

namespace dealpw::internal
{
  namespace
  {
    /** Columns are padded with zeros, so that the loops have no remainders. */
    constexpr std::size_t width = 8;

    std::size_t
    padded(const std::size_t n)
    {
      return (n + width - 1) / width * width;
    }


    /** The first row that column j stores. */
    std::size_t
    first_row(const std::size_t j)
    {
      return j / width * width;
    }


    /** y = (T + Tᵀ) x for the stored triangle T. The vectors have their real
     * parts first. */
    template <typename Real>
    [[gnu::always_inline]] inline void
    multiply_parts(const Real *entries,
                   const std::size_t n,
                   const Real *const x,
                   Real *const y)
    {
      const std::size_t size = padded(n);
      for (std::size_t j = 0; j < n; ++j)
        {
          const std::size_t first = first_row(j);
          const std::size_t count = size - first;
          const Real x_real = x[j];
          const Real x_imaginary = x[size + j];
          Real real = 0;
          Real imaginary = 0;
#pragma omp simd reduction(+ : real, imaginary)
          for (std::size_t i = 0; i < count; ++i)
            {
              const Real a = entries[i];
              const Real b = entries[count + i];
              y[first + i] += a * x_real - b * x_imaginary;
              y[size + first + i] += a * x_imaginary + b * x_real;
              real += a * x[first + i] - b * x[size + first + i];
              imaginary += a * x[size + first + i] + b * x[first + i];
            }
          y[j] += real;
          y[size + j] += imaginary;
          entries += 2 * count;
        }
    }


    DEALPW_WIDE_VECTORS void
    multiply_vector(const float *entries,
                    const std::size_t n,
                    const float *x,
                    float *y)
    {
      multiply_parts(entries, n, x, y);
    }


    DEALPW_WIDE_VECTORS void
    multiply_vector(const double *entries,
                    const std::size_t n,
                    const double *x,
                    double *y)
    {
      multiply_parts(entries, n, x, y);
    }


    template <typename Real>
    Dense<Real>
    padded_triangle(const ConstView &lower)
    {
      const std::size_t size = padded(lower.rows);
      Dense<Real> parts = zeros<Real>(size * (size + width), 1);
      Real *column = parts.data;
      for (std::size_t j = 0; j < lower.rows; ++j)
        {
          const std::size_t count = size - first_row(j);
          for (std::size_t i = j; i < lower.rows; ++i)
            {
              const Complex entry = (i == j ? 0.5 : 1) * lower(i, j);
              column[i - first_row(j)] = static_cast<Real>(entry.real());
              column[count + i - first_row(j)] =
                static_cast<Real>(entry.imag());
            }
          column += 2 * count;
        }
      return parts;
    }


    /** `sign` is -1 for the conjugate matrix. */
    template <typename Real>
    void
    apply_to_column(const Dense<Real> &parts,
                    const double sign,
                    const ConstView &x,
                    const View &y)
    {
      // Scaling keeps x within the range of single precision.
      const std::size_t size = padded(x.rows);
      const double norm = std::sqrt(real_dot(x, x));
      const double factor = norm > 0 ? 1 / norm : 0;
      thread_local std::vector<Real> vectors;
      vectors.assign(4 * size, 0);
      Real *const source = vectors.data();
      Real *const target = source + 2 * size;
      for (std::size_t i = 0; i < x.rows; ++i)
        {
          source[i] = static_cast<Real>(factor * x(i, 0).real());
          source[size + i] = static_cast<Real>(sign * factor * x(i, 0).imag());
        }
      multiply_vector(parts.data, x.rows, source, target);
      for (std::size_t i = 0; i < x.rows; ++i)
        y(i, 0) = {norm * target[i], sign * norm * target[size + i]};
    }
  } // namespace


  PackedSymmetric::PackedSymmetric(const ConstView &lower, const bool is_single)
    : n(lower.rows)
  {
    if (is_single)
      parts = padded_triangle<float>(lower);
    else
      parts = padded_triangle<double>(lower);
  }


  void
  PackedSymmetric::apply(const Op op, const ConstView &x, const View &y) const
  {
    constexpr std::size_t most_one_by_one = 12;
    if (x.columns > most_one_by_one)
      {
        const Matrix whole = unpacked();
        for (std::size_t i = 0; i < n * n && op == Op::adjoint; ++i)
          whole.data[i] = std::conj(whole.data[i]);
        return multiply_small<Complex>(1, whole, x, Op::plain, 0, y);
      }
    for (std::size_t j = 0; j < x.columns; ++j)
      std::visit(
        [&](const auto &entries) {
          apply_to_column(entries,
                          op == Op::adjoint ? -1 : 1,
                          x.column_range(j, 1),
                          y.column_range(j, 1));
        },
        parts);
  }


  Matrix
  PackedSymmetric::unpacked() const
  {
    Matrix result(n, n);
    std::visit(
      [&](const auto &entries) {
        const auto *column = entries.data;
        for (std::size_t j = 0; j < n; ++j)
          {
            const std::size_t count = padded(n) - first_row(j);
            for (std::size_t i = j; i < n; ++i)
              result(i, j) = result(j, i) = {column[i - first_row(j)],
                                             column[count + i - first_row(j)]};
            result(j, j) *= 2;
            column += 2 * count;
          }
      },
      parts);
    return result;
  }
} // namespace dealpw::internal
