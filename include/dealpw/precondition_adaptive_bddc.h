// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_precondition_adaptive_bddc_h
#define dealpw_precondition_adaptive_bddc_h

#include <dealpw/bddc_settings.h>
#include <dealpw/bddc_statistics.h>
#include <dealpw/face_block_matrix.h>
#include <dealpw/subdomains.h>

#include <memory>
#include <vector>

namespace dealpw
{
  /**
   * Multilevel balancing domain decomposition by constraints (BDDC), with the
   * adaptive constraints of Peng, Wang and Shu.
   *
   * The unknowns that several Subdomains share form the *interface*.
   * Eliminating all others leaves a Schur complement system on it. The
   * preconditioner solves on each subdomain by itself, and averages the results
   * (see Scaling). The subdomains are coupled only by *constraints*:
   * combinations of interface unknowns on which neighbors must agree. These
   * form the coarse problem, which is factorized, or treated in the same way on
   * a further level.
   *
   * An *edge* is a part of the interface that the same subdomains share. On
   * each edge @f$E@f$, the preconditioner solves the eigenproblem
   * @f[
   *   A_E v = \lambda B_E v .
   * @f]
   * @f$A_E@f$ is the energy of what averaging removes from @f$v@f$, and
   * @f$B_E@f$ the least energy with which the subdomains can extend @f$v@f$.
   * Each @f$\lambda@f$ above the threshold @f$\Theta@f$ gives a constraint.
   * With two levels in 2D, the preconditioner @f$M^{-1}@f$ then satisfies
   * @f[
   *   1 \le \lambda(M^{-1} A) \le 2 C^2 \Theta ,
   * @f]
   * where @f$C@f$ is the greatest number of edges of one subdomain.
   * docs/methods/bddc.md has the details.
   *
   * It preconditions the whole system for deal.II's SolverCG:
   * @code
   * PreconditionAdaptiveBDDC preconditioner;
   * preconditioner.initialize(system.matrix(), make_subdomains(dof_handler));
   * SolverCG<VectorType> cg(control);
   * cg.solve(system.matrix(), u, rhs, preconditioner);
   * @endcode
   * solve() is faster, as it iterates on the interface alone and takes several
   * right sides at once.
   *
   * Above 100,000 complex unknowns, parts of the preconditioner work in single
   * precision. That does not limit the accuracy of the solution.
   *
   * All functions but statistics() are collective. The object keeps no
   * reference to the matrix or the subdomains. It uses
   * MultithreadInfo::n_threads() threads, and must itself be called from one
   * thread at a time.
   */
  class PreconditionAdaptiveBDDC
  {
  public:
    /** The options. */
    using AdditionalData = BDDCSettings;

    /**
     * Build the preconditioner, in place of any earlier one. Throws a
     * SolverFailure if a factorization fails.
     *
     * @param matrix It must be compressed.
     * @param subdomains They must be made for the matrix's DoFHandler.
     * @param additional_data The options.
     */
    void
    initialize(const FaceBlockMatrix &matrix,
               const Subdomains &subdomains,
               const AdditionalData &additional_data = AdditionalData());

    /**
     * Apply the preconditioner, to any kind of vector that
     * FaceBlockMatrix::vmult() takes.
     *
     * @param[out] dst The result. It must have its size already.
     * @param[in] src The residual.
     */
    template <typename Vector>
    void
    vmult(Vector &dst, const Vector &src) const
    {
      apply(internal::owned_entries(dst), internal::owned_entries(src));
    }

    /**
     * Run CG on the Schur complement system, then solve for the interiors of
     * the subdomains. Throws a SolverFailure if CG does not converge.
     *
     * @param[in,out] solution The initial guess, or an empty vector for zero.
     *   After a SolverFailure it holds the last iterate.
     * @param[in] rhs The right side of the whole system.
     * @param[in] tolerance The relative residual of the Schur complement system
     *   at which CG stops.
     * @param[in] max_iterations The greatest number of CG steps.
     * @return How the iteration went.
     */
    SolveReport
    solve(VectorType &solution,
          const VectorType &rhs,
          double tolerance = 1e-8,
          unsigned int max_iterations = 200) const;

    /**
     * The same for several right sides, in much less time for each. `solutions`
     * is resized to one vector for each of them. Those that it holds already
     * are initial guesses.
     */
    std::vector<SolveReport>
    solve(std::vector<VectorType> &solutions,
          const std::vector<VectorType> &rhs,
          double tolerance = 1e-8,
          unsigned int max_iterations = 200) const;

    /** What initialize() built. Not collective. */
    const BDDCStatistics &
    statistics() const;

  private:
    struct Implementation;

    const Implementation &
    initialized() const;

    void
    apply(const dealii::ArrayView<double> &dst,
          const dealii::ArrayView<const double> &src) const;

    std::shared_ptr<const Implementation> implementation;
  };
} // namespace dealpw

#endif
