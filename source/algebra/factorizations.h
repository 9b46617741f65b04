#ifndef dealpw_algebra_factorizations_h
#define dealpw_algebra_factorizations_h

#include <string>
#include <vector>

#include "algebra/matrix.h"

// Dense factorizations. As in blas.h, only lower triangles count.
namespace dealpw::internal
{
  /** Replace a by L in a = LLᴴ. False if a is not positive definite. */
  [[nodiscard]] bool
  try_cholesky(const View &a);

  /** The same, but throws a SolverFailure that names `what`. */
  void
  cholesky(const View &a, const char *what);

  [[noreturn]] void
  throw_breakdown(const std::string &what);

  void
  invert_triangular(const View &lower);

  /** The L in aᴴa = LLᴴ, by QR so that no digits are lost. Destroys a. */
  Matrix
  gram_factor(const View &a);

  /**
   * The eigenvectors of a Hermitian matrix with eigenvalues above `threshold`,
   * but at least `least` and at most `most` of the largest. Destroys a.
   */
  Matrix
  dominant_eigenvectors(const View &a,
                        double threshold,
                        std::size_t least,
                        std::size_t most);

  /** The ascending eigenvalues of a real symmetric tridiagonal matrix. */
  std::vector<double>
  tridiagonal_eigenvalues(std::vector<double> diagonal,
                          std::vector<double> off_diagonal);


  /**
   * The conditions qᴴx = 0, solved for some of the unknowns:
   * x[pivots] + weights · x[others] = 0.
   */
  struct SolvedConditions
  {
    std::vector<unsigned int> pivots;
    std::vector<unsigned int> others;
    Matrix weights;
  };

  /** Pivoting keeps the weights near or below 1. Destroys q. */
  SolvedConditions
  solve_conditions(const View &q);
} // namespace dealpw::internal

#endif
