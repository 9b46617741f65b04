// SPDX-License-Identifier: LGPL-2.1-or-later

#include <array>

#include "algebra/pair_products.h"
#include "algebra/wide_vectors.h"

namespace dealpw::internal
{
  namespace
  {
    template <std::size_t width, typename Real>
    [[gnu::always_inline]] inline void
    add_columns_to_pair(const Real alpha,
                        const MatrixView<const Real> &a,
                        const std::size_t first,
                        const MatrixView<const Real> &x,
                        const MatrixView<Real> &y)
    {
      std::array<std::array<Real, width>, 2> factors{};
      for (std::size_t part = 0; part < 2; ++part)
        for (std::size_t j = 0; j < width; ++j)
          factors[part][j] = alpha * x(first + j, part);

      const Real *const entries = a.column(first);
      const std::size_t stride = a.stride;
      Real *const real = y.column(0);
      Real *const imaginary = y.column(1);
#pragma omp simd
      for (std::size_t i = 0; i < a.rows; ++i)
        {
          Real real_sum = real[i];
          Real imaginary_sum = imaginary[i];
          for (std::size_t j = 0; j < width; ++j)
            {
              real_sum += entries[i + j * stride] * factors[0][j];
              imaginary_sum += entries[i + j * stride] * factors[1][j];
            }
          real[i] = real_sum;
          imaginary[i] = imaginary_sum;
        }
    }
  } // namespace


  template <typename Real>
  DEALPW_WIDE_VECTORS void
  add_product_with_pair(const Real alpha,
                        const ConstViewOf<Real> &a,
                        const ConstViewOf<Real> &x,
                        const MatrixView<Real> &y)
  {
    std::size_t j = 0;
    for (; j + 4 <= a.columns; j += 4)
      add_columns_to_pair<4>(alpha, a, j, x, y);
    for (; j < a.columns; ++j)
      add_columns_to_pair<1>(alpha, a, j, x, y);
  }


  template <typename Real>
  DEALPW_WIDE_VECTORS void
  add_transposed_product_with_pair(const Real alpha,
                                   const ConstViewOf<Real> &a,
                                   const ConstViewOf<Real> &x,
                                   const MatrixView<Real> &y)
  {
    const Real *const real = x.column(0);
    const Real *const imaginary = x.column(1);
    for (std::size_t j = 0; j < a.columns; j += 2)
      {
        const bool has_second = j + 1 < a.columns;
        const Real *const first = a.column(j);
        const Real *const second = a.column(has_second ? j + 1 : j);
        Real first_real = 0;
        Real first_imaginary = 0;
        Real second_real = 0;
        Real second_imaginary = 0;
#pragma omp simd reduction(+ : first_real, first_imaginary, second_real, second_imaginary)
        for (std::size_t i = 0; i < a.rows; ++i)
          {
            first_real += first[i] * real[i];
            first_imaginary += first[i] * imaginary[i];
            second_real += second[i] * real[i];
            second_imaginary += second[i] * imaginary[i];
          }
        y(j, 0) += alpha * first_real;
        y(j, 1) += alpha * first_imaginary;
        if (has_second)
          {
            y(j + 1, 0) += alpha * second_real;
            y(j + 1, 1) += alpha * second_imaginary;
          }
      }
  }


  DEALPW_WIDE_VECTORS void
  packed_multiply(const double *const a, const ConstView &x, const View &y)
  {
    // A complex number that the compiler keeps in one register.
    using Parts [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] =
      double;
    const std::size_t n = x.rows;
    set_zero(y);
    for (std::size_t k = 0; k < x.columns; ++k)
      {
        const Parts *const from = reinterpret_cast<const Parts *>(x.column(k));
        Parts *const to = reinterpret_cast<Parts *>(y.column(k));
        for (std::size_t j = 0; j < n; j += 2)
          {
            const double *const first = a + (j * n - j * (j + 1) / 2);
            if (j + 1 == n)
              {
                to[j] += first[j] * from[j];
                break;
              }
            const double *const second = first + (n - j - 1);
            const Parts u = from[j];
            const Parts v = from[j + 1];
            Parts first_sum = first[j] * u + first[j + 1] * v;
            Parts second_sum = first[j + 1] * u + second[j + 1] * v;
            for (std::size_t i = j + 2; i < n; ++i)
              {
                const double left = first[i];
                const double right = second[i];
                first_sum += left * from[i];
                second_sum += right * from[i];
                to[i] += left * u + right * v;
              }
            to[j] += first_sum;
            to[j + 1] += second_sum;
          }
      }
  }


  template void
  add_product_with_pair(double,
                        const ConstViewOf<double> &,
                        const ConstViewOf<double> &,
                        const MatrixView<double> &);
  template void
  add_product_with_pair(float,
                        const ConstViewOf<float> &,
                        const ConstViewOf<float> &,
                        const MatrixView<float> &);
  template void
  add_transposed_product_with_pair(double,
                                   const ConstViewOf<double> &,
                                   const ConstViewOf<double> &,
                                   const MatrixView<double> &);
  template void
  add_transposed_product_with_pair(float,
                                   const ConstViewOf<float> &,
                                   const ConstViewOf<float> &,
                                   const MatrixView<float> &);
} // namespace dealpw::internal
