// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_small_products_h
#define dealpw_algebra_small_products_h

#include "algebra/blas.h"
#include "algebra/real_or_complex.h"

namespace dealpw::internal
{
  /**
   * c = alpha · a op(b) + beta · c, where op does not conjugate, and beta is
   * zero or one. For small matrices, OpenBLAS spends most of its time on a lock
   * that all threads share, and on copying. So this multiplies them in place,
   * if the processor has wide registers, and otherwise calls multiply(). Large
   * matrices are multiplied block by block if it has AVX-512.
   */
  template <typename Entry = double>
  void
  multiply_small(double alpha,
                 const ConstViewOf<Entry> &a,
                 const ConstViewOf<Entry> &b,
                 Op op_b,
                 double beta,
                 const MatrixView<Entry> &c);

  /** y = a x, by multiply_small(). */
  void
  multiply_vectors(const AnyMatrix &a, const View &x, const View &y);

  /** c -= a bᵀ on the lower trapezoid of c, and a little above it. */
  template <typename Entry>
  void
  subtract_lower(const ConstViewOf<Entry> &a,
                 const ConstViewOf<Entry> &b,
                 const MatrixView<Entry> &c);
} // namespace dealpw::internal

#endif
