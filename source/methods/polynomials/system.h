// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_system_h
#define dealpw_methods_polynomials_system_h

#include <mpi.h>

#include <memory>
#include <optional>
#include <vector>

#include "methods/polynomials/space.h"
#include "solvers/direct/condensation.h"
#include "solvers/direct/mumps.h"

namespace dealpw::internal::polynomials
{
  /**
   * The linear system of a Space, and its direct solver. Each rank assembles a
   * share of the elements, and condenses their interiors. MUMPS then factorizes
   * the skeleton on all ranks: first its real part, and then the Schur
   * complement on the unknowns with losses. All functions are collective.
   */
  template <int dim>
  class System
  {
  public:
    /** Assemble. */
    System(MPI_Comm communicator, std::shared_ptr<const Space<dim>> space);

    /** Throws a SolverFailure if the matrix is singular or too large. */
    void
    factorize();

    /**
     * Replace right sides by their solutions. `x` has all rows on every rank.
     * They are refined until they change by less than the relative `tolerance`.
     * Returns the last change, which is larger if that fails.
     */
    double
    solve(const View &x, double tolerance) const;

  private:
    /** b - Ax. */
    Matrix
    residual(const ConstView &b, const ConstView &x) const;

    /** Multiply by the inverse of the factorization. */
    void
    apply_inverse(const View &x) const;

    /** The same for the skeleton's rows, on the first rank. */
    void
    solve_on_skeleton(const View &x) const;

    MPI_Comm communicator;
    std::shared_ptr<const Space<dim>> space;

    /** This rank's terms, and the factor of the interior of each. */
    std::vector<SymmetricTerm> terms;
    std::vector<Condensation> interiors;

    std::optional<Mumps<double>> real_factor;
    std::optional<Mumps<Complex>> complex_factor;
  };


  /** The size of a System's factorization, over all ranks. */
  struct FactorSize
  {
    /** Real or complex numbers, with those of the elements' matrices. */
    double entries = 0;

    /** Real operations. */
    double flops = 0;
  };


  /** From the symbolic factorization on the mesh's vertices. */
  template <int dim>
  FactorSize
  predict_factor(const Space<dim> &space);
} // namespace dealpw::internal::polynomials

#endif
