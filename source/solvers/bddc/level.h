// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_level_h
#define dealpw_solvers_bddc_level_h

#include <memory>
#include <vector>

#include "solvers/bddc/run_setup.h"
#include "solvers/krylov/conjugate_gradients.h"

namespace dealpw::internal
{
  /**
   * One level of BDDC for a SplitMatrix. Its coarse problem is a sum of terms
   * over blocks again, so the next level is another Level, and a Level with a
   * single subdomain is a direct solver. All work is collective.
   */
  class Level
  {
  public:
    /** `coarse_shares` is set to the coarse term of each local subdomain. */
    Level(SplitMatrix split,
          const LevelSettings &settings,
          PhaseClock &clock,
          std::vector<Share> &coarse_shares);

    /**
     * Set the exact or approximate inverse of the coarse matrix, for vectors in
     * coarse_layout(). It is needed unless the coarse problem is empty.
     */
    void
    set_coarse_solver(Operator solver);

    /** The layout of the vectors of precondition() and solve(). */
    const Layout &
    layout() const;

    const Layout &
    coarse_layout() const;

    const BDDCStatistics::Level &
    statistics() const;

    /** Apply the preconditioner for the whole system. */
    Matrix
    precondition(const ConstView &residual) const;

    /**
     * Replace the right sides in `x` by the solutions: run CG on the interface,
     * then solve for the interiors. An empty `guess` means zero.
     */
    std::vector<SolveReport>
    solve(const View &x,
          const ConstView &guess,
          const IterationSettings &settings) const;

  private:
    /** Consecutive subdomains that share one object. */
    template <typename Shared>
    struct Run
    {
      std::shared_ptr<const Shared> shared;
      std::size_t first;
      std::size_t count;
    };

    template <typename Shared, typename Work>
    static void
    for_each_batch(const std::vector<Run<Shared>> &runs,
                   std::size_t k,
                   const Work &work);

    Matrix
    on_interface(const ConstView &whole) const;

    /** g = f_Γ - A_ΓI A_II⁻¹ f_I, the right side of the interface system. */
    Matrix
    condense(const ConstView &rhs) const;

    /**
     * Set x_Γ to the interface values, and x_I = A_II⁻¹ (f_I - A_IΓ x_Γ). `x`
     * may be the same matrix as f = `rhs`.
     */
    void
    extend(const ConstView &rhs,
           const ConstView &interface_values,
           const View &x) const;

    Matrix
    apply_schur_complement(const ConstView &x) const;

    Matrix
    precondition_interface(const ConstView &residual) const;

    MPI_Comm communicator;

    /**
     * Each has one panel for each local subdomain. `interior` works on vectors
     * in layout(), and the others on vectors of only their own blocks.
     */
    BlockExchange interior;
    BlockExchange interface;
    BlockExchange coarse;
    std::vector<Run<Substructure>> substructures;
    std::vector<Run<LocalCorrection>> corrections;
    Operator coarse_solver;
    BDDCStatistics::Level level_statistics;
  };
} // namespace dealpw::internal

#endif
