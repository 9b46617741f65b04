#ifndef dealpw_direct_solver_h
#define dealpw_direct_solver_h

#include <dealpw/face_block_matrix.h>

#include <memory>

namespace dealpw
{
  /**
   * The inverse of a FaceBlockMatrix, from Amesos MUMPS on its Trilinos copy.
   * It serves as a reference: PreconditionAdaptiveBDDC needs far less time and
   * memory. All functions are collective.
   */
  class DirectSolver
  {
  public:
    /** Factorize. Throws a SolverFailure if MUMPS fails. */
    explicit DirectSolver(const FaceBlockMatrix &matrix);

    /** Solve. `solution` gets the size of `rhs`. */
    void
    solve(VectorType &solution, const VectorType &rhs) const;

  private:
    struct Implementation;

    std::shared_ptr<const Implementation> implementation;
  };
} // namespace dealpw

#endif
