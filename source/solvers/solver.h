// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_solver_h
#define dealpw_solvers_solver_h

#include <dealpw/face_block_matrix.h>
#include <dealpw/solve_record.h>

namespace dealpw::internal
{
  /**
   * The inverse of a system's matrix. Its constructor does the set-up. All
   * functions are collective, and throw a SolverFailure if they fail.
   */
  class Solver
  {
  public:
    virtual ~Solver() = default;

    /** `solutions` come empty, and hold the last iterates after a failure. */
    virtual std::vector<SolveReport>
    solve(std::vector<VectorType> &solutions,
          const std::vector<VectorType> &rhs) = 0;

    /** Enter the solver's name and figures into a record. */
    virtual void
    describe(SolveRecord &record) const = 0;

    /** Null, or the subdomain of each cell. */
    std::shared_ptr<const std::vector<unsigned int>> subdomains;
  };
} // namespace dealpw::internal

#endif
