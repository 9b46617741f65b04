// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_blas_h
#define dealpw_algebra_blas_h

#include "algebra/matrix.h"

// Real and complex BLAS on views. Hermitian and triangular matrices are given
// by their lower triangles: the upper ones are neither read nor written.
namespace dealpw::internal
{
  enum class Op : char
  {
    plain = 'N',
    transpose = 'T',
    adjoint = 'C'
  };

  enum class Side : char
  {
    left = 'L',
    right = 'R'
  };

  /** c = alpha · op(a) op(b) + beta · c, also in single precision. */
  template <typename Entry = Complex>
  void
  multiply(double alpha,
           const ConstViewOf<Entry> &a,
           Op op_a,
           const ConstViewOf<Entry> &b,
           Op op_b,
           double beta,
           const MatrixView<Entry> &c);

  /** c = alpha · op(a) b + beta · c. */
  template <typename Entry = Complex>
  void
  multiply(const double alpha,
           const ConstViewOf<Entry> &a,
           const Op op_a,
           const ConstViewOf<Entry> &b,
           const double beta,
           const MatrixView<Entry> &c)
  {
    multiply(alpha, a, op_a, b, Op::plain, beta, c);
  }


  /** c = alpha · op(a) op(a)ᴴ + beta · c. */
  template <typename Entry>
  void
  rank_update(double alpha,
              const ConstViewOf<Entry> &a,
              Op op,
              double beta,
              const MatrixView<Entry> &c);

  /** Multiply b by op(lower) from one side. */
  template <typename Entry>
  void
  triangular_multiply(Side side,
                      const ConstViewOf<Entry> &lower,
                      Op op,
                      const MatrixView<Entry> &b);

  /** Multiply b by the inverse of op(lower) from one side. */
  template <typename Entry>
  void
  triangular_solve(Side side,
                   const ConstViewOf<Entry> &lower,
                   Op op,
                   const MatrixView<Entry> &b);

  /**
   * The real floating-point operations that this thread has asked of BLAS and
   * LAPACK. Those in single precision count half.
   */
  double &
  flop_count();

  /** Add share · lmn multiply-adds of this type to flop_count(). */
  template <typename Entry>
  void
  count_products(const double share,
                 const std::size_t l,
                 const std::size_t m,
                 const std::size_t n)
  {
    flop_count() += 2 * share * n_parts<Entry> * sizeof(Entry) /
                    sizeof(double) * static_cast<double>(l * m * n);
  }


  /** Keeps OpenBLAS, if that is the BLAS, at one thread while it lives. */
  class SerialBlas
  {
  public:
    SerialBlas();

    SerialBlas(const SerialBlas &) = delete;

    SerialBlas &
    operator=(const SerialBlas &) = delete;

    ~SerialBlas();
  };
} // namespace dealpw::internal

#endif
