// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "algebra/blas.h"
#include "algebra/fortran.h"
#include "algebra/hermitian_matrix.h"
#include "algebra/real_or_complex.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * A weighted mean of some entries. If two matrices differ by at most δ in
     * each entry, so do their fingerprints.
     */
    double
    fingerprint(const HermitianMatrix &matrix)
    {
      const MatrixView<const double> parts = matrix.packed();
      double sum = 0;
      double weights = 0;
      // The step is odd, so that it samples both real and imaginary parts.
      for (std::size_t i = 0; i < parts.rows; i += 2 * (parts.rows / 32) + 1)
        {
          const double weight = 1. + static_cast<double>(i % 11);
          sum += weight * parts(i, 0);
          weights += weight;
        }
      return sum / weights;
    }


    bool
    are_close(const HermitianMatrix &a,
              const HermitianMatrix &b,
              const double tolerance)
    {
      const MatrixView<const double> parts = a.packed();
      return a.size() == b.size() && a.is_real() == b.is_real() &&
             std::equal(parts.data,
                        parts.data + parts.rows,
                        b.packed().data,
                        [&](const double x, const double y) {
                          return std::abs(x - y) <= tolerance;
                        });
    }


    template <typename Entry>
    RealMatrix
    pack(const MatrixView<const Entry> &lower)
    {
      const std::size_t n = lower.rows;
      RealMatrix parts(n_parts<Entry> * n * (n + 1) / 2, 1);
      auto *next = reinterpret_cast<Entry *>(parts.data);
      for (std::size_t j = 0; j < n; ++j)
        {
          *next = std::real(lower(j, j));
          next = std::copy_n(lower.column(j) + j + 1, n - j - 1, next + 1);
        }
      return parts;
    }


    /** y = a x, for the packed() entries of a Hermitian matrix. */
    template <typename Entry>
    void
    packed_multiply(const double *const a, const View &x, const View &y)
    {
      // A real matrix takes the real and the imaginary parts in turn.
      constexpr int step = columns_per_vector<Entry>;
      set_zero(y);
      count_products<Entry>(step, x.rows, x.rows, x.columns);
      for (std::size_t j = 0; j < x.columns; ++j)
        for (int part = 0; part < step; ++part)
          fortran::for_entry<Entry>(fortran::dspmv_, fortran::zhpmv_)(
            'L',
            fortran::count(x.rows),
            1.,
            reinterpret_cast<const Entry *>(a),
            reinterpret_cast<Entry *>(x.column(j)) + part,
            step,
            1.,
            reinterpret_cast<Entry *>(y.column(j)) + part,
            step,
            1);
    }
  } // namespace


  template <typename Entry, typename Action>
  void
  HermitianMatrix::with_columns(const Action &action) const
  {
    const auto columns_of = [n = n](const auto *const entries) {
      return [=](const std::size_t j) {
        return entries + (j * n - j * (j + 1) / 2);
      };
    };
    if constexpr (n_parts<Entry> == 2)
      if (!is_real())
        return action(columns_of(reinterpret_cast<Complex *>(parts.data)));
    assert(is_real());
    action(columns_of(parts.data));
  }


  HermitianMatrix::HermitianMatrix(const ConstView &lower)
    : HermitianMatrix(lower.rows, pack(lower))
  {
  }


  HermitianMatrix::HermitianMatrix(const MatrixView<const double> &lower)
    : HermitianMatrix(lower.rows, pack(lower))
  {
  }


  HermitianMatrix::HermitianMatrix(const std::size_t size, RealMatrix packed)
    : n(size)
    , parts(std::move(packed))
  {
    with_columns<Complex>([&](const auto &column) {
      for (std::size_t j = 0; j < n; ++j)
        largest = std::max(largest, std::real(column(j)[j]));
    });
  }


  template <typename Entry>
  void
  HermitianMatrix::add_block_to(const double weight,
                                const std::size_t row,
                                const std::size_t first_column,
                                const MatrixView<Entry> &target) const
  {
    assert(row + target.rows <= n && first_column + target.columns <= n);
    with_columns<Entry>([&](const auto &column) {
      for (std::size_t j = 0; j < target.columns; ++j)
        {
          const std::size_t c = first_column + j;
          const std::size_t n_above =
            std::min(c - std::min(c, row), target.rows);
          Entry *const to = target.column(j);
          for (std::size_t i = 0; i < n_above; ++i)
            to[i] += weight * conjugate(column(row + i)[c]);
          const auto *const from = column(c) + row;
          for (std::size_t i = n_above; i < target.rows; ++i)
            to[i] += weight * from[i];
        }
    });
  }


  template <typename Entry>
  Dense<Entry>
  HermitianMatrix::unpacked() const
  {
    Dense<Entry> full(n, n);
    with_columns<Entry>([&](const auto &column) {
      for (std::size_t j = 0; j < n; ++j)
        std::copy_n(column(j) + j, n - j, full.column(j) + j);
    });
    mirror_lower(full);
    return full;
  }


  void
  HermitianMatrix::apply(const View &x, const View &y) const
  {
    if (x.columns <= 2 && is_real())
      packed_multiply<double>(parts.data, x, y);
    else if (x.columns <= 2)
      packed_multiply<Complex>(parts.data, x, y);
    else if (is_real())
      {
        const RealMatrix product(n, 2 * x.columns);
        multiply(1,
                 unpacked<double>(),
                 Op::plain,
                 VectorsWithEntry<double>(x),
                 0,
                 product);
        join_vectors(1, product, y);
      }
    else
      multiply(1, unpacked(), Op::plain, x, 0, y);
  }


  template void
  HermitianMatrix::add_block_to(double,
                                std::size_t,
                                std::size_t,
                                const MatrixView<double> &) const;
  template void
  HermitianMatrix::add_block_to(double,
                                std::size_t,
                                std::size_t,
                                const View &) const;

  template RealMatrix
  HermitianMatrix::unpacked() const;
  template Matrix
  HermitianMatrix::unpacked() const;


  SharedHermitian
  EqualMatrices::representative(const SharedHermitian &matrix)
  {
    SharedHermitian &result = known[matrix];
    if (result)
      return result;

    const double tolerance = rounding * matrix->largest_entry();
    const double key = fingerprint(*matrix);
    if (!std::isfinite(key + tolerance))
      return result = matrix;

    for (auto other = by_fingerprint.lower_bound(key - tolerance);
         other != by_fingerprint.end() && other->first <= key + tolerance;
         ++other)
      if (are_close(*matrix, *other->second, tolerance))
        return result = other->second;

    by_fingerprint.emplace(key, matrix);
    return result = matrix;
  }
} // namespace dealpw::internal
