// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_choice_make_solver_h
#define dealpw_solvers_choice_make_solver_h

#include <dealpw/subdomains.h>

#include "solvers/choice/costs.h"
#include "solvers/solver.h"

namespace dealpw::internal
{
  /** A Hermitian positive definite system, and what its solvers need to know.
   */
  struct BlockSystem
  {
    FaceBlockMatrix matrix;

    /** Its `tolerance` is the relative error that the solver may leave. */
    SystemShape shape;

    /** The relative residual at which BDDC stops by default. */
    double residual = 1e-8;

    /** If this is not zero, no option makes the solver too loose for this
     * error. */
    double accuracy_to_confirm = 0;

    std::function<Subdomains()> make_subdomains;

    /** Empty, or gives an initial guess for the next right side. */
    std::function<void(VectorType &)> next_guess = {};

    /** Those of a solve on the same cells, to start from what it has found. */
    std::vector<SolveRecord> earlier = {};
  };


  /**
   * The solver that the options ask for. By default it is the fastest that fits
   * into `memory`, and BDDC takes over if that one fails or turns out slow.
   */
  std::unique_ptr<Solver>
  make_solver(BlockSystem system,
              const SolverOptions &options,
              double memory,
              Observer &observer);
} // namespace dealpw::internal

#endif
