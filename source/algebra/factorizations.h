// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_factorizations_h
#define dealpw_algebra_factorizations_h

#include <string>
#include <vector>

#include "algebra/matrix.h"

// Dense factorizations, for double and Complex. As in blas.h, only lower
// triangles count.
namespace dealpw::internal
{
  /** Replace a by L in a = LLᴴ. False if a is not positive definite. */
  template <typename Entry>
  [[nodiscard]] bool
  try_cholesky(const MatrixView<Entry> &a);

  [[noreturn]] void
  throw_breakdown(const std::string &what);

  /** As try_cholesky(), but throws a SolverFailure that names `what`. */
  template <typename Entry>
  void
  cholesky(const MatrixView<Entry> &a, const char *const what)
  {
    if (!try_cholesky(a))
      throw_breakdown(what);
  }


  template <typename Entry>
  void
  invert_triangular(const MatrixView<Entry> &lower);

  /**
   * The L in aᴴa = LLᴴ. It comes from the QR factorization of a, because
   * forming aᴴa would square the condition number. Destroys a.
   */
  template <typename Entry>
  Dense<Entry>
  gram_factor(const MatrixView<Entry> &a);

  /**
   * The eigenvectors of a Hermitian matrix whose eigenvalues exceed
   * `threshold`, largest first. Their number is clamped to [least, most].
   * Destroys a.
   */
  template <typename Entry>
  Dense<Entry>
  dominant_eigenvectors(const MatrixView<Entry> &a,
                        double threshold,
                        std::size_t least,
                        std::size_t most);

  /** The ascending eigenvalues of a real symmetric tridiagonal matrix. */
  std::vector<double>
  tridiagonal_eigenvalues(std::vector<double> diagonal,
                          std::vector<double> off_diagonal);


  /**
   * The conditions qᴴx = 0, solved for some of the unknowns:
   * x[pivots] + weights · x[others] = 0.
   */
  template <typename Entry>
  struct SolvedConditions
  {
    std::vector<unsigned int> pivots;
    std::vector<unsigned int> others;
    Dense<Entry> weights;
  };

  /**
   * Solve qᴴx = 0 by LU factorization with row pivoting, which keeps the
   * weights near or below 1. Destroys q.
   */
  template <typename Entry>
  SolvedConditions<Entry>
  solve_conditions(const MatrixView<Entry> &q);
} // namespace dealpw::internal

#endif
