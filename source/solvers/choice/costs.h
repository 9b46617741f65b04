// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_choice_costs_h
#define dealpw_solvers_choice_costs_h


#include <dealpw/options.h>

// A model of the solvers' time and memory. It uses no clock, so that a run
// makes the same choices every time. docs/methods/solvers.md has the figures.
namespace dealpw::internal
{
  /** What the costs of a linear system depend on. */
  struct SystemShape
  {
    unsigned int dimension = 2;
    /** Whether the blocks are faces and the terms cells, and not the reverse.
     */
    bool has_face_blocks = false;

    /** Whether FluxSolver can serve, and whether the terms are exact enough for
     * BDDC. */
    bool has_flux_solver = false;
    bool has_exact_terms = true;


    double cells = 0;

    /** That of the given mesh: see total_turning(). */
    double turning = 0;

    /** The directions of a cell, or the modes on all its faces. */
    double size = 0;

    /** The shares of the cells that have no equal, and that lose energy. */
    double distinct = 0;
    double lossy = 0;

    /** The share of a term's entries that are not zero. */
    double fill = 1;
    bool is_real_if_lossless = false;

    /** How many cells a wave crosses until it has left or died. */
    double path = 0;

    /** Whether it crosses the whole mesh several times, so that there may be
     * sharp resonances. */
    bool reverberates = false;

    /** How often cells have been halved where they are finest, more than where
     * they are coarsest. */
    double grading = 0;

    double n_excitations = 1;
    double tolerance = 1e-8;
  };


  /** In seconds of one core of the machine in docs/evidence/performance.md. */
  struct SolverCost
  {
    double
    seconds() const
    {
      return setup + steps * step;
    }

    double setup = 0;
    double steps = 0;

    /** For all right sides. */
    double step = 0;

    /** Of the whole solve, with the matrix and the fields. */
    double bytes = 0;
  };


  SolverCost
  cost_of(SolverOptions::Method method, const SystemShape &shape);

  /** The solver that the options name, or else the fastest that fits into
   * `memory`. */
  SolverOptions::Method
  choose_solver(const SolverOptions &options,
                const SystemShape &shape,
                double memory);
} // namespace dealpw::internal

#endif
