#ifndef dealpw_bddc_settings_h
#define dealpw_bddc_settings_h

#include <cstddef>
#include <limits>
#include <optional>

namespace dealpw
{
  /** How the subdomains' values on a shared edge or face are averaged. */
  enum class Scaling
  {
    /** Weighted by their Schur complements. */
    deluxe,
    /** Equally. This needs several times as many constraints. */
    multiplicity
  };


  /** The options of PreconditionAdaptiveBDDC. The defaults are the fast path.
   */
  struct BDDCSettings
  {
    /** The averaging. */
    Scaling scaling = Scaling::deluxe;

    /**
     * Θ ≥ 1: eigenvectors above it become constraints. If empty, 1 + ln(n) for
     * subdomains that are n cells across, and four times that in 3D.
     */
    std::optional<double> threshold;

    /**
     * The number of levels, at least 2; fewer are built if the subdomains run
     * out. If empty, levels are added until the coarsest problem is cheap.
     */
    std::optional<unsigned int> levels;

    /** Take at least this many constraints on an edge, if it has them. */
    unsigned int min_constraints = 0;

    /** Take at most this many. A limit that bites voids the spectral bound. */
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
