#include <algorithm>

#include "algebra/blas.h"
#include "algebra/hermitian_matrix.h"

namespace dealpw::internal
{
  namespace
  {
    /** Against the largest entry: ε times a few thousand wavelengths. */
    constexpr double coordinate_rounding = 2e-12;

    /** A weighted mean of some entries: equal matrices have close values. */
    double
    fingerprint(const HermitianMatrix &matrix)
    {
      const ConstView entries = matrix.packed();
      double sum = 0;
      double weights = 0;
      for (std::size_t i = 0; i < entries.rows; i += 7)
        {
          const double weight = 1. + static_cast<double>(i % 11);
          sum += weight * (entries(i, 0).real() + 0.7 * entries(i, 0).imag());
          weights += 2 * weight;
        }
      return sum / weights;
    }


    bool
    are_close(const ConstView &a, const ConstView &b, const double tolerance)
    {
      return a.rows == b.rows &&
             std::equal(a.data,
                        a.data + a.rows,
                        b.data,
                        [&](const Complex &x, const Complex &y) {
                          return std::norm(x - y) <= tolerance * tolerance;
                        });
    }
  } // namespace


  HermitianMatrix::HermitianMatrix(const ConstView &lower)
    : n(lower.rows)
    , entries(n * (n + 1) / 2, 1)
  {
    for (std::size_t j = 0; j < n; ++j)
      {
        std::copy_n(lower.column(j) + j, n - j, column(j) + j);
        column(j)[j].imag(0);
      }
  }


  HermitianMatrix::HermitianMatrix(const std::size_t size, Matrix packed)
    : n(size)
    , entries(std::move(packed))
  {
  }


  std::size_t
  HermitianMatrix::size() const
  {
    return n;
  }


  ConstView
  HermitianMatrix::packed() const
  {
    return entries;
  }


  Complex *
  HermitianMatrix::column(const std::size_t j) const
  {
    return entries.data + (j * n - j * (j + 1) / 2);
  }


  void
  HermitianMatrix::add_block_to(const double weight,
                                const std::size_t row,
                                const std::size_t first_column,
                                const View &target) const
  {
    assert(row + target.rows <= n && first_column + target.columns <= n);
    for (std::size_t j = 0; j < target.columns; ++j)
      {
        const std::size_t c = first_column + j;
        const std::size_t n_above = std::min(c - std::min(c, row), target.rows);
        Complex *const to = target.column(j);
        for (std::size_t i = 0; i < n_above; ++i)
          to[i] += weight * std::conj(column(row + i)[c]);
        const Complex *const from = column(c) + row;
        for (std::size_t i = n_above; i < target.rows; ++i)
          to[i] += weight * from[i];
      }
  }


  Matrix
  HermitianMatrix::unpacked() const
  {
    Matrix full(n, n);
    for (std::size_t j = 0; j < n; ++j)
      std::copy_n(column(j) + j, n - j, full.column(j) + j);
    mirror_lower(full);
    return full;
  }


  void
  HermitianMatrix::apply(const ConstView &x, const View &y) const
  {
    if (x.columns <= 2)
      packed_multiply(entries.data, x, y);
    else
      multiply(1, unpacked(), Op::plain, x, 0, y);
  }


  double
  HermitianMatrix::largest_entry() const
  {
    double largest = 0;
    for (std::size_t j = 0; j < n; ++j)
      largest = std::max(largest, column(j)[j].real());
    return largest;
  }


  SharedHermitian
  EqualMatrices::representative(const SharedHermitian &matrix)
  {
    SharedHermitian &result = known[matrix];
    if (result)
      return result;

    const double tolerance = coordinate_rounding * matrix->largest_entry();
    const double key = fingerprint(*matrix);
    if (!std::isfinite(key + tolerance))
      return result = matrix;

    for (auto other = by_fingerprint.lower_bound(key - tolerance);
         other != by_fingerprint.end() && other->first <= key + tolerance;
         ++other)
      if (are_close(matrix->packed(), other->second->packed(), tolerance))
        return result = other->second;

    by_fingerprint.emplace(key, matrix);
    return result = matrix;
  }
} // namespace dealpw::internal
