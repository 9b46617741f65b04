// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_solver_costs_h
#define dealpw_resolution_solver_costs_h

#include <dealpw/boundary_condition.h>

#include "resolution/request.h"

// A model of the solvers' time and memory. It uses no clock, so that a run
// makes the same choices every time. docs/large-problems.md has the figures.
namespace dealpw::internal
{
  /** What the costs of a linear system depend on. */
  struct SystemShape
  {
    unsigned int dimension = 2;
    bool has_face_modes = false;

    /** Whether FluxSolver can serve, and whether the terms are exact enough for
     * BDDC. */
    bool has_flux_solver = false;
    bool has_exact_terms = true;


    double cells = 0;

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

    /** How often cells have been halved where they are finest, more than where
     * they are coarsest. */
    double grading = 0;

    double n_excitations = 1;
    double tolerance = 1e-8;
  };


  /** About the share of the energy that a wall takes from waves of all
   * directions. */
  double
  absorbed_share(const BoundaryCondition &condition);

  /**
   * How far a wave travels in a region of this `longest` side, whose walls are
   * worth `absorbing_area` of open ones, and in which Im κ is -`decay`.
   */
  double
  path_length(unsigned int dimension,
              double longest,
              double volume,
              double absorbing_area,
              double decay);


  /** In seconds of one core of the machine in docs/performance.md. */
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
  cost_of(SolverChoice::Method method, const SystemShape &shape);

  /** The request's solver, or else the fastest that fits into `memory`. */
  SolverChoice::Method
  choose_solver(const Request &request,
                const SystemShape &shape,
                double memory);
} // namespace dealpw::internal

#endif
