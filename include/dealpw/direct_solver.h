// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_direct_solver_h
#define dealpw_direct_solver_h

#include <dealpw/face_block_matrix.h>

#include <memory>

namespace dealpw
{
  /**
   * The inverse of a FaceBlockMatrix, from MUMPS on all ranks. Without MUMPS or
   * MPI, the first rank makes a Cholesky factorization. It serves as a
   * reference: PreconditionAdaptiveBDDC needs far less time and memory. All
   * functions are collective.
   *
   * @code
   * const DirectSolver inverse(system.matrix());
   * VectorType solution;
   * inverse.solve(solution, system.rhs(excitation));
   * @endcode
   *
   * The object keeps no reference to the matrix. Copies share the factors.
   */
  class DirectSolver
  {
  public:
    /** Factorize. Throws a SolverFailure if that fails. */
    explicit DirectSolver(const FaceBlockMatrix &matrix);

    /**
     * Solve @f$Ax = b@f$.
     *
     * @param[out] solution @f$x@f$. It gets the size of `rhs`.
     * @param[in] rhs @f$b@f$.
     */
    void
    solve(VectorType &solution, const VectorType &rhs) const;

  private:
    struct Implementation;

    std::shared_ptr<const Implementation> implementation;
  };
} // namespace dealpw

#endif
