// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_level_h
#define dealpw_solvers_bddc_level_h

#include <memory>
#include <utility>
#include <vector>

#include "solvers/bddc/run_setup.h"
#include "solvers/krylov/conjugate_gradients.h"

// Adaptive BDDC after Peng, Wang and Shu (arXiv:1801.08800), "the paper". Its
// steps, in the order of reading:
//
// - local_subdomains.h  Section 3.1: the local forms a_r, and the interface as
//                       edges F_k and vertices.
// - substructure.h      Section 3.1: the Schur complement S of a subdomain.
// - edge_constraints.h  Section 3.2: the scalings D, and the eigenproblem
//                       A^D v = λBv, which splits an edge into dual (Δ) and
//                       primal (Π) unknowns.
// - dual_primal.h       Section 3.2: S in these unknowns.
// - local_correction.h  Algorithm 3.2, steps 1 and 3: the dual problems.
// - level.h             Algorithm 3.2 as a whole, and Algorithm 3.3: CG.
// - hierarchy.h         The end of section 3.3: several levels.
//
// setup_tasks.h and run_setup.h only schedule this work on ranks and threads.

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

    /** Algorithm 3.3, with one application of M⁻¹ in place of CG. */
    Matrix
    precondition(const ConstView &residual) const;

    /**
     * Algorithm 3.3. Replace the right sides in `x` by the solutions: run CG on
     * the interface, then solve for the interiors. An empty `guess` means zero.
     */
    std::vector<SolveReport>
    solve(const View &x,
          const ConstView &guess,
          const IterationSettings &settings) const;

  private:
    /** Consecutive subdomains that share one object. */
    template <typename Shared>
    struct EqualSubdomains
    {
      std::shared_ptr<const Shared> shared;
      std::size_t first;
      std::size_t count;
    };

    /** The local values of some vectors, and the exchange that they are for. */
    using Panels = std::pair<const BlockExchange &, const Matrix &>;

    /** Call a member of each subdomain's object on its panels. */
    template <typename Shared, typename Member, typename... Lists>
    static void
    on_subdomains(const std::vector<EqualSubdomains<Shared>> &runs,
                  Member member,
                  const Lists &...panels);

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

    /** Ŝx, for the assembled Schur complement Ŝ. */
    Matrix
    apply_schur_complement(const ConstView &x) const;

    /** Algorithm 3.2: M⁻¹ = E_D S̃⁻¹ E_Dᴴ. */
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
    std::vector<EqualSubdomains<Substructure>> substructures;
    std::vector<EqualSubdomains<LocalCorrection>> corrections;
    Operator coarse_solver;
    BDDCStatistics::Level level_statistics;
  };
} // namespace dealpw::internal

#endif
