#ifndef dealpw_algebra_pair_products_h
#define dealpw_algebra_pair_products_h

#include "algebra/matrix.h"

// A real matrix times two columns, the parts of a complex vector. BLAS has no
// such product: gemv would read the matrix twice, and gemm would copy it.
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

  /** y = a x, for the lower triangle of a symmetric a, packed by columns. Here
   * the parts stay interleaved. */
  void
  packed_multiply(const double *a, const ConstView &x, const View &y);
} // namespace dealpw::internal

#endif
