#ifndef dealpw_algebra_partial_cholesky_h
#define dealpw_algebra_partial_cholesky_h

#include <vector>

#include "algebra/block_matrix.h"

namespace dealpw::internal
{
  /**
   * The sparse Cholesky factor of a BlockMatrix's interior. The Schur
   * complement falls out of the same elimination. The factor's interface rows,
   * which are most of its entries, are dropped once they have been used.
   */
  template <typename Entry>
  class PartialCholesky
  {
  public:
    /** Factorize, and set the lower triangle of `schur_complement`. */
    PartialCholesky(const BlockMatrix &matrix, Dense<Entry> &schur_complement);

    /** x = A⁻¹x on the interior. */
    void
    solve(const MatrixView<Entry> &x) const;

  private:
    struct Rows
    {
      std::size_t first;
      std::size_t count;
    };

    /** For a panel [L; B], holds [I; -B] L⁻¹: a solve needs only products. */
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
