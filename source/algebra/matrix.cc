#include <array>
#include <numeric>

// Debian builds for the oldest x86-64, whose vectors hold one complex number.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#  define DEALPW_WIDE_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#  define DEALPW_WIDE_VECTORS
#endif

#include "algebra/matrix.h"

namespace dealpw::internal
{
  Matrix
  zeros(const std::size_t rows, const std::size_t columns)
  {
    Matrix result(rows, columns);
    set_zero(View{result.data, rows * columns, 1, 0});
    return result;
  }


  Matrix
  identity(const std::size_t size)
  {
    Matrix result = zeros(size, size);
    for (std::size_t i = 0; i < size; ++i)
      result(i, i) = 1;
    return result;
  }


  Matrix
  copy_of(const ConstView &source)
  {
    Matrix result(source.rows, source.columns);
    copy(source, result);
    return result;
  }


  Matrix
  adjoint_of(const ConstView &source)
  {
    Matrix result(source.columns, source.rows);
    for (std::size_t j = 0; j < source.columns; ++j)
      for (std::size_t i = 0; i < source.rows; ++i)
        result(j, i) = std::conj(source(i, j));
    return result;
  }


  void
  copy(const ConstView &source, const View &target)
  {
    assert(source.rows == target.rows && source.columns == target.columns);
    for (std::size_t j = 0; j < source.columns; ++j)
      std::copy_n(source.column(j), source.rows, target.column(j));
  }


  DEALPW_WIDE_VECTORS void
  scale(const Complex factor, const View &target)
  {
    for (std::size_t j = 0; j < target.columns; ++j)
      for (std::size_t i = 0; i < target.rows; ++i)
        target(i, j) *= factor;
  }


  DEALPW_WIDE_VECTORS void
  add(const double factor, const ConstView &source, const View &target)
  {
    assert(source.rows == target.rows && source.columns == target.columns);
    for (std::size_t j = 0; j < source.columns; ++j)
      {
        const auto *const from =
          reinterpret_cast<const double *>(source.column(j));
        auto *const to = reinterpret_cast<double *>(target.column(j));
        for (std::size_t i = 0; i < 2 * source.rows; ++i)
          to[i] += factor * from[i];
      }
  }


  void
  add_lower(const double factor, const ConstView &source, const View &target)
  {
    for (std::size_t j = 0; j < source.columns; ++j)
      add(factor,
          source.block(j, j, source.rows - j, 1),
          target.block(j, j, source.rows - j, 1));
  }


  void
  mirror_lower(const View &matrix)
  {
    for (std::size_t j = 0; j < matrix.columns; ++j)
      for (std::size_t i = 0; i < j; ++i)
        matrix(i, j) = std::conj(matrix(j, i));
  }


  void
  clear_upper(const View &matrix)
  {
    for (std::size_t j = 0; j < matrix.columns; ++j)
      std::fill_n(matrix.column(j), j, Complex());
  }


  double
  largest_diagonal_entry(const ConstView &matrix)
  {
    double largest = 0;
    for (std::size_t i = 0; i < matrix.rows; ++i)
      largest = std::max(largest, matrix(i, i).real());
    return largest;
  }


  DEALPW_WIDE_VECTORS double
  real_dot(const ConstView &a, const ConstView &b)
  {
    assert(a.rows == b.rows && a.columns == b.columns);
    // Separate sums let the loop vectorize without reordering any one of them.
    constexpr std::size_t n_lanes = 8;
    std::array<double, n_lanes> sums{};
    for (std::size_t j = 0; j < a.columns; ++j)
      {
        const auto *const x = reinterpret_cast<const double *>(a.column(j));
        const auto *const y = reinterpret_cast<const double *>(b.column(j));
        std::size_t i = 0;
        for (; i + n_lanes <= 2 * a.rows; i += n_lanes)
          for (std::size_t lane = 0; lane < n_lanes; ++lane)
            sums[lane] += x[i + lane] * y[i + lane];
        for (; i < 2 * a.rows; ++i)
          sums[0] += x[i] * y[i];
      }
    return std::accumulate(sums.begin(), sums.end(), 0.);
  }
} // namespace dealpw::internal
