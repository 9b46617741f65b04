// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_small_products_h
#define dealpw_algebra_small_products_h

#include "algebra/blas.h"

namespace dealpw::internal
{
  /**
   * c = alpha · a op(b) + beta · c, where op does not conjugate and beta is 0
   * or
   * 1. For small matrices, OpenBLAS spends most of its time on a lock that all
   * threads share, and on copying. So this multiplies them in place, if the
   * processor has wide registers, and otherwise calls multiply().
   */
  template <typename Entry = double>
  void
  multiply_small(double alpha,
                 const ConstViewOf<Entry> &a,
                 const ConstViewOf<Entry> &b,
                 Op op_b,
                 double beta,
                 const MatrixView<Entry> &c);
} // namespace dealpw::internal

#endif
