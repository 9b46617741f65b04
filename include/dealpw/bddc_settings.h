// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_bddc_settings_h
#define dealpw_bddc_settings_h

#include <cstddef>
#include <limits>
#include <optional>

namespace dealpw
{
  /**
   * How the values @f$u_i@f$ that @f$N@f$ subdomains have on a shared edge or
   * face are averaged to @f$\sum_i D_i u_i@f$.
   */
  enum class Scaling
  {
    /**
     * @f$D_i = (\sum_j S_j)^{-1} S_i@f$, where @f$S_i@f$ is the edge's block of
     * the Schur complement of subdomain @f$i@f$.
     */
    deluxe,
    /** @f$D_i = 1/N@f$. This needs several times as many constraints. */
    multiplicity
  };


  /**
   * The options of PreconditionAdaptiveBDDC, whose documentation defines the
   * terms. The defaults are chosen for the shortest time to solution.
   *
   * @code
   * BDDCSettings settings;
   * settings.levels = 3;
   * preconditioner.initialize(matrix, subdomains, settings);
   * @endcode
   */
  struct BDDCSettings
  {
    /** The averaging. */
    Scaling scaling = Scaling::deluxe;

    /**
     * The threshold @f$\Theta \ge 1@f$. Each eigenvalue above it gives a
     * constraint, so a smaller one means fewer iterations and a larger coarse
     * problem. If empty, it is @f$1 + \ln n@f$ for subdomains that are @f$n@f$
     * cells across, and four times that in 3D.
     */
    std::optional<double> threshold;

    /**
     * The number of levels, at least 2. Fewer are built if there are too few
     * subdomains to group. If empty, levels are added until the coarsest
     * problem is cheap to factorize.
     */
    std::optional<unsigned int> levels;

    /** Take at least this many constraints on an edge, if it has them. */
    unsigned int min_constraints = 0;

    /**
     * Take at most this many. If an edge needs more, the bound on the spectrum
     * no longer holds.
     */
    unsigned int max_constraints = std::numeric_limits<unsigned int>::max();

    /**
     * If given, the levels between the finest and the coarsest iterate to this
     * relative residual and are not just applied once. The preconditioner is
     * then nonlinear: vmult() needs SolverFlexibleCG or SolverFGMRES.
     */
    std::optional<double> inner_tolerance;

    /** Compute and store subdomains with equal matrices only once. */
    bool reuse = true;
  };
} // namespace dealpw

#endif
