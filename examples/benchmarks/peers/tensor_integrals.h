// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_tensor_integrals_h
#define dealpw_benchmarks_tensor_integrals_h

#include <vector>

#include "report.h"

// Integrals of a coefficient times FE_Q's shape functions over a box, computed
// one axis at a time.
namespace dealpw::peers
{
  /** For each point of a rule, its weight times the values of some functions.
   */
  using Weights = std::vector<std::vector<double>>;

  /** The place of φ_i φ_j among the products of two shape functions. */
  inline unsigned int
  pair_index(const unsigned int i, const unsigned int j)
  {
    return i < j ? pair_index(j, i) : i * (i + 1) / 2 + j;
  }


  /** A quadrature rule on one side of a cell, with FE_Q's 1D functions φ_i. */
  struct IntervalRule
  {
    /**
     * A Gauss rule on each piece between the `breaks`, which include both ends.
     * If the coefficient is constant on the pieces, each keeps only its
     * midpoint, with the exact integrals as weights.
     */
    static IntervalRule
    composite(unsigned int degree,
              const std::vector<double> &breaks,
              bool is_constant_on_pieces);

    /** The lower (0) or the upper (1) end, which lies at `position`. */
    static IntervalRule
    end(unsigned int degree, unsigned int side, double position);

    std::vector<double> points;

    /** For φ_i, φ_i φ_j and φ_i' φ_j'. */
    Weights values;
    Weights products;
    Weights slope_products;
  };


  /**
   * Add `factor` times the integrals of a coefficient against all products of
   * one function for each axis. The first axis runs fastest, in the
   * coefficient's values at the points and in the `integrals`.
   */
  void
  add_integrals(const std::vector<const Weights *> &axes,
                std::vector<Complex> coefficient,
                Complex factor,
                std::vector<Complex> &integrals);
} // namespace dealpw::peers

#endif
