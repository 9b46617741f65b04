// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_partial_cholesky_h
#define dealpw_algebra_partial_cholesky_h

#include <vector>

#include "algebra/block_matrix.h"

namespace dealpw::internal
{
  /**
   * The sparse Cholesky factorization A_II = LLᴴ of the interior I of a
   * BlockMatrix. The same elimination gives the Schur complement
   * A_ΓΓ - A_ΓI A_II⁻¹ A_IΓ on the interface Γ. The rows of the factor on Γ,
   * which are most of its entries, are not kept.
   */
  template <typename Entry>
  class PartialCholesky
  {
  public:
    /** Factorize, and set the lower triangle of `schur_complement`. */
    PartialCholesky(const BlockMatrix &matrix, Dense<Entry> &schur_complement);

    /** x = A_II⁻¹ x. */
    void
    solve(const MatrixView<Entry> &x) const;

  private:
    struct Rows
    {
      std::size_t first;
      std::size_t count;
    };

    /**
     * One panel [L; B] of the factor, stored as [I; -B] L⁻¹ so that a solve
     * needs only matrix products.
     */
    struct Step
    {
      Dense<Entry> matrix;
      std::vector<Rows> pivot_rows;
      std::vector<Rows> later_rows;
    };

    std::vector<Step> steps;
    std::size_t tallest_step = 0;
  };
} // namespace dealpw::internal

#endif
