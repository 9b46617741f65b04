// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_direct_mumps_h
#define dealpw_solvers_direct_mumps_h

#include <mpi.h>

#include <functional>
#include <memory>
#include <vector>

#include "algebra/real_or_complex.h"

namespace dealpw::internal
{
  /** Whether dealpw was built with MUMPS. If not, Mumps throws an Error. */
  bool
  has_mumps();


  /** A real or complex matrix with A = Aᵀ on a few unknowns. */
  struct SymmetricTerm
  {
    std::vector<unsigned int> unknowns;
    AnyMatrix matrix;
  };


  struct MumpsSettings
  {
    /** Whether the unknowns are numbered in a good order of elimination. */
    bool is_ordered = false;

    /** So many last unknowns are not eliminated, and leave a Schur complement.
     */
    std::size_t n_kept = 0;

    /**
     * Rows are never exchanged. Instead, smaller pivots are raised to this, so
     * an indefinite matrix needs iterative refinement.
     */
    double least_pivot = 0;
  };


  /**
   * The factorization LDLᵀ of a sum of symmetric terms, which any rank may
   * contribute to. `Entry` is double, if all terms are real, or Complex. All
   * functions are collective, and throw a SolverFailure on all ranks or none.
   */
  template <typename Entry>
  class Mumps
  {
  public:
    /** Replaces right sides by their solutions, on the first rank. */
    using Solver = std::function<void(const MatrixView<Entry> &)>;

    /** Factorize a matrix with `size` rows, from the lower triangles of its
     * terms. */
    Mumps(MPI_Comm communicator,
          std::size_t size,
          std::vector<SymmetricTerm> terms,
          const MumpsSettings &settings = {});

    /** Its lower triangle, on the first rank. */
    Dense<Entry>
    schur_complement() const;

    /**
     * Replace the first rank's right sides by their solutions. `solve_kept`
     * solves for the unknowns that were kept, if there are any.
     */
    void
    solve(const MatrixView<Entry> &x, const Solver &solve_kept = {}) const;

  private:
    class Instance;

    std::shared_ptr<Instance> instance;
  };
} // namespace dealpw::internal

#endif
