// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_direct_multifrontal_h
#define dealpw_solvers_direct_multifrontal_h

#include <vector>

#include "algebra/real_or_complex.h"

namespace dealpw::internal
{
  /**
   * A direct solver for a sum of small symmetric matrices, whose unknowns are
   * numbered in the order of their elimination. Each group of unknowns is
   * eliminated in a dense matrix, called its front, which stays real until a
   * complex matrix enters it.
   */
  class Multifrontal
  {
  public:
    using Unknowns = std::vector<unsigned int>;

    /** Plan for matrices on these unknowns. Group i ends before ends[i]. */
    Multifrontal(std::vector<Unknowns> unknowns, const Unknowns &ends);

    /** About what factorize() will take. */
    double
    bytes() const;

    /** The matrices must have both of their triangles. */
    void
    factorize(std::vector<AnyMatrix> given);

    /**
     * Replace right sides by their solutions. Rows are never exchanged, so
     * these are refined until they change by less than the relative
     * `tolerance`. Returns the last change, which is larger if that fails.
     */
    double
    solve(const View &x, double tolerance) const;

  private:
    struct Front
    {
      /** Ascending. The first `n_pivots` are its group. */
      Unknowns rows;
      std::size_t n_pivots = 0;

      std::vector<std::size_t> matrices;
      std::vector<std::size_t> children;

      /** The operations of this front and of all below it. */
      double work = 0;

      /** The columns of L, and 1/D. */
      AnyMatrix panel;
      std::vector<Complex> inverse_pivots;
    };

    /** Returns the whole front, which ends with its Schur complement. */
    template <typename Entry>
    AnyMatrix
    eliminate_group(Front &front, std::vector<AnyMatrix> &complements) const;

    void
    substitute(const View &x) const;

    std::vector<Unknowns> unknowns;
    std::vector<AnyMatrix> matrices;
    std::vector<Front> fronts;
  };
} // namespace dealpw::internal

#endif
