// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_pair_products_h
#define dealpw_algebra_pair_products_h

#include "algebra/matrix.h"

// Products of a real matrix with a complex vector, whose real and imaginary
// parts are the two columns of x and y. BLAS is slow at this: two calls of gemv
// read the matrix twice, and gemm copies it.
namespace dealpw::internal
{
  /** y += alpha · a x, for float and double. */
  template <typename Real>
  void
  add_product_with_pair(Real alpha,
                        const ConstViewOf<Real> &a,
                        const ConstViewOf<Real> &x,
                        const MatrixView<Real> &y);

  /** y += alpha · aᵀx. */
  template <typename Real>
  void
  add_transposed_product_with_pair(Real alpha,
                                   const ConstViewOf<Real> &a,
                                   const ConstViewOf<Real> &x,
                                   const MatrixView<Real> &y);

  /**
   * y = a x, for a real symmetric a whose lower triangle is packed by columns.
   * Here x and y are ordinary complex vectors.
   */
  void
  packed_multiply(const double *a, const ConstView &x, const View &y);
} // namespace dealpw::internal

#endif
