// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/exceptions.h>

#include <numeric>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "algebra/fortran.h"

namespace dealpw::internal
{
  using fortran::count;
  using fortran::for_entry;
  using fortran::stride;

  namespace
  {
    constexpr int lapack_block_size = 64;
  } // namespace


  template <typename Entry>
  bool
  try_cholesky(const MatrixView<Entry> &a)
  {
    int info = 0;
    count_products<Entry>(1. / 6, a.rows, a.rows, a.rows);
    for_entry<Entry>(fortran::dpotrf_, fortran::zpotrf_)(
      'L', count(a.rows), a.data, stride(a), info, 1);
    // OpenBLAS lets a NaN pass as a pivot.
    for (std::size_t i = 0; i < a.rows && info == 0; ++i)
      if (!std::isfinite(std::real(a(i, i))))
        return false;
    return info == 0;
  }


  void
  throw_breakdown(const std::string &what)
  {
    throw SolverFailure(
      "The factorization of " + what +
      " broke down: the matrix is not positive definite to working precision. "
      "In a closed cavity without loss, the frequency is probably a resonance: "
      "add absorption or an impedance wall. Otherwise use fewer directions, or "
      "cells that are less stretched and not tiny against the wavelength. If "
      "you added terms of your own, each must be "
      "positive semidefinite, and together they must cover every face.");
  }


  template <typename Entry>
  void
  invert_triangular(const MatrixView<Entry> &lower)
  {
    //   [A 0; B C]⁻¹ = [A⁻¹ 0; -C⁻¹BA⁻¹ C⁻¹].
    // LAPACK's own routine is a little slower at these sizes. With it, the
    // field of a source on a jump of the density was fifty times less accurate.
    if (lower.rows > 24)
      {
        const std::size_t top = (lower.rows / 2 + 3) / 4 * 4;
        const std::size_t bottom = lower.rows - top;
        const MatrixView<Entry> corner = lower.block(top, 0, bottom, top);
        invert_triangular(lower.square(0, top));
        invert_triangular(lower.square(top, bottom));
        triangular_multiply(Side::right,
                            lower.square(0, top),
                            Op::plain,
                            corner);
        triangular_multiply(Side::left,
                            lower.square(top, bottom),
                            Op::plain,
                            corner);
        scale(-1, corner);
        return;
      }
    int info = 0;
    count_products<Entry>(1. / 6, lower.rows, lower.rows, lower.rows);
    for_entry<Entry>(fortran::dtrtri_, fortran::ztrtri_)(
      'L', 'N', count(lower.rows), lower.data, stride(lower), info, 1, 1);
    if (info != 0)
      throw_breakdown("a triangular matrix");
  }


  template <typename Entry>
  Dense<Entry>
  gram_factor(const MatrixView<Entry> &a)
  {
    const int work_size = lapack_block_size * count(a.columns);
    const Dense<Entry> work(work_size, 1);
    const Dense<Entry> reflectors(a.columns, 1);
    int info = 0;
    for_entry<Entry>(fortran::dgeqrf_, fortran::zgeqrf_)(count(a.rows),
                                                         count(a.columns),
                                                         a.data,
                                                         stride(a),
                                                         reflectors.data,
                                                         work.data,
                                                         work_size,
                                                         info);

    // With a positive diagonal, the factor is unique.
    Dense<Entry> factor = adjoint_of(a.square(0, a.columns));
    clear_upper(factor);
    for (std::size_t j = 0; j < factor.columns; ++j)
      if (std::real(factor(j, j)) < 0)
        scale(-1, factor.column_range(j, 1));
    return factor;
  }


  template <typename Entry>
  Dense<Entry>
  dominant_eigenvectors(const MatrixView<Entry> &a,
                        const double threshold,
                        const std::size_t least,
                        const std::size_t most)
  {
    const std::size_t size = a.rows;
    const int n = count(size);
    const int work_size = lapack_block_size * (n + 2 * lapack_block_size);
    const Dense<Entry> work(work_size, 1);
    const Dense<Entry> reflectors(size, 1);
    std::vector<double> values(size);
    std::vector<double> off_diagonal(size);
    int info = 0;
    for_entry<Entry>(fortran::dsytrd_, fortran::zhetrd_)('L',
                                                         n,
                                                         a.data,
                                                         stride(a),
                                                         values.data(),
                                                         off_diagonal.data(),
                                                         reflectors.data,
                                                         work.data,
                                                         work_size,
                                                         info,
                                                         1);

    const int real_size = 1 + 4 * n + n * n;
    const auto real_vectors = make_pool_array<double>(size * size);
    const auto real_work = make_pool_array<double>(real_size);
    std::vector<int> integer_work(3 + 5 * size);
    fortran::dstedc_('I',
                     n,
                     values.data(),
                     off_diagonal.data(),
                     real_vectors.get(),
                     n,
                     real_work.get(),
                     real_size,
                     integer_work.data(),
                     count(integer_work.size()),
                     info);
    if (info != 0)
      throw_breakdown("an edge's eigenproblem");

    // a = QTQᴴ with T tridiagonal, so the eigenvectors of a are Q times those
    // of T. Only the wanted ones are multiplied.
    const std::size_t above =
      values.end() - std::upper_bound(values.begin(), values.end(), threshold);
    Dense<Entry> vectors(size, std::min(size, std::clamp(above, least, most)));
    for (std::size_t j = 0; j < vectors.columns; ++j)
      std::copy_n(&real_vectors[(size - 1 - j) * size],
                  size,
                  vectors.column(j));
    for_entry<Entry>(fortran::dormtr_, fortran::zunmtr_)('L',
                                                         'L',
                                                         'N',
                                                         n,
                                                         count(vectors.columns),
                                                         a.data,
                                                         stride(a),
                                                         reflectors.data,
                                                         vectors.data,
                                                         stride(vectors),
                                                         work.data,
                                                         work_size,
                                                         info,
                                                         1,
                                                         1,
                                                         1);
    count_products<Entry>(2. / 3, size, size, size);
    count_products<Entry>(1, size, size, vectors.columns);
    return vectors;
  }


  std::vector<double>
  tridiagonal_eigenvalues(std::vector<double> diagonal,
                          std::vector<double> off_diagonal)
  {
    int info = 0;
    fortran::dsterf_(count(diagonal.size()),
                     diagonal.data(),
                     off_diagonal.data(),
                     info);
    return diagonal;
  }


  template <typename Entry>
  SolvedConditions<Entry>
  solve_conditions(const MatrixView<Entry> &q)
  {
    const std::size_t n_pivots = q.columns;
    std::vector<int> swaps(n_pivots);
    int info = 0;
    if (n_pivots > 0)
      for_entry<Entry>(fortran::dgetrf_, fortran::zgetrf_)(
        count(q.rows), count(n_pivots), q.data, stride(q), swaps.data(), info);
    count_products<Entry>(0.5, q.rows, n_pivots, n_pivots);

    std::vector<unsigned int> order(q.rows);
    std::iota(order.begin(), order.end(), 0U);
    for (std::size_t i = 0; i < n_pivots; ++i)
      {
        std::swap(order[i], order[swaps[i] - 1]);
        q(i, i) = 1;
      }

    // With Pq = [L₁; L₂] U, the columns of Pq and of [I; L₂L₁⁻¹] have the same
    // span. So the weights are (L₂L₁⁻¹)ᴴ.
    const MatrixView<Entry> below = q.row_range(n_pivots, q.rows - n_pivots);
    triangular_solve(Side::right, q.square(0, n_pivots), Op::plain, below);

    const auto middle = order.begin() + count(n_pivots);
    return {{order.begin(), middle}, {middle, order.end()}, adjoint_of(below)};
  }


  template bool
  try_cholesky(const MatrixView<double> &);
  template void
  invert_triangular(const MatrixView<double> &);
  template Dense<double>
  gram_factor(const MatrixView<double> &);
  template Dense<double>
  dominant_eigenvectors(const MatrixView<double> &,
                        double,
                        std::size_t,
                        std::size_t);
  template SolvedConditions<double>
  solve_conditions(const MatrixView<double> &);
  template bool
  try_cholesky(const MatrixView<Complex> &);
  template void
  invert_triangular(const MatrixView<Complex> &);
  template Dense<Complex>
  gram_factor(const MatrixView<Complex> &);
  template Dense<Complex>
  dominant_eigenvectors(const MatrixView<Complex> &,
                        double,
                        std::size_t,
                        std::size_t);
  template SolvedConditions<Complex>
  solve_conditions(const MatrixView<Complex> &);
} // namespace dealpw::internal
