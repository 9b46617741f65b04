// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_direct_condensation_h
#define dealpw_solvers_direct_condensation_h

#include <vector>

#include "algebra/real_or_complex.h"

namespace dealpw::internal
{
  /**
   * Static condensation of the first unknowns of a dense symmetric matrix:
   * A = L [D 0; 0 S] Lᵀ, with the Schur complement S. Tiny pivots are raised,
   * as in eliminate(), so the result is only a preconditioner.
   */
  class Condensation
  {
  public:
    Condensation() = default;

    /** Eliminate n unknowns. The rest of the lower triangle of `a` becomes S.
     */
    template <typename Entry>
    Condensation(const MatrixView<Entry> &a, std::size_t n, double least_pivot);

    /** x = [D 0; 0 I]⁻¹L⁻¹x. Its last rows are then the right side for S. */
    void
    forward(const View &x) const;

    /** x = L⁻ᵀx, once its last rows hold the solution. */
    void
    backward(const View &x) const;

  private:
    /** The first columns of L, and D. */
    AnyMatrix panel;
    std::vector<Complex> pivots;
  };
} // namespace dealpw::internal

#endif
