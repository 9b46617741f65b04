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
   * Multilevel balancing domain decomposition with adaptive constraints, after
   * Peng, Wang and Shu. An eigenproblem on each edge picks the constraints, so
   * that with two levels the spectrum of the preconditioned operator lies in
   * [1, 2C²Θ], where C is the most edges of one subdomain.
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
   * Above 100,000 complex unknowns, parts of it work in single precision. That
   * does not limit the accuracy of the solution.
   *
   * All functions are collective. The object keeps no reference to the matrix
   * or the subdomains. It uses MultithreadInfo::n_threads() threads, and must
   * itself be called from one thread at a time.
   */
  class PreconditionAdaptiveBDDC
  {
  public:
    /** The options. */
    using AdditionalData = BDDCSettings;

    /** Set up, or set up anew. Throws a SolverFailure on a breakdown. */
    void
    initialize(const FaceBlockMatrix &matrix,
               const Subdomains &subdomains,
               const AdditionalData &additional_data = AdditionalData());

    /** Apply the preconditioner to the vectors of FaceBlockMatrix::vmult(). */
    template <typename Vector>
    void
    vmult(Vector &dst, const Vector &src) const
    {
      apply(internal::owned_entries(dst), internal::owned_entries(src));
    }

    /**
     * Run CG on the interface Schur complement until its relative residual is
     * below `tolerance`, then solve for the interiors. `solution` is the
     * initial guess, or empty for zero. Without convergence it holds the last
     * iterate, and a SolverFailure is thrown.
     */
    SolveReport
    solve(VectorType &solution,
          const VectorType &rhs,
          double tolerance = 1e-8,
          unsigned int max_iterations = 200) const;

    /** The same for several right sides, in much less time for each. */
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
