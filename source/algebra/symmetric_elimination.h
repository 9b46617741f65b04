// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_symmetric_elimination_h
#define dealpw_algebra_symmetric_elimination_h

#include <vector>

#include "algebra/matrix.h"

// Gaussian elimination for matrices with A = Aᵀ, real or complex, that need not
// be definite. LAPACK has no partial factorization for these.
namespace dealpw::internal
{
  /** What was added to a diagonal entry. */
  struct RaisedPivot
  {
    std::size_t index;
    double amount;
  };


  /**
   * Eliminate the first n unknowns of the lower triangle of `a`. Its first n
   * columns become the L of A = LDLᵀ, with D in place of its unit diagonal, and
   * the others become the Schur complement. The upper triangle does not
   * matter, and is overwritten. `a` may have more rows than columns.
   *
   * Rows are never exchanged, as that would not help if the whole leading block
   * is singular. A pivot below `least_pivot` times the norm of its column is
   * raised by that norm instead, and the caller must make up for it.
   */
  template <typename Entry>
  std::vector<RaisedPivot>
  eliminate(const MatrixView<Entry> &a, std::size_t n, double least_pivot);

  /** The lower triangle of the inverse, from that of `a`. Destroys `a`. */
  Matrix
  symmetric_inverse(const View &a);
} // namespace dealpw::internal

#endif
