// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_request_h
#define dealpw_resolution_request_h

#include <dealpw/bddc_settings.h>

#include <algorithm>
#include <optional>

#include "base/geometry.h"

namespace dealpw::internal
{
  struct SolverChoice
  {
    bool direct = false;

    /** None for the fastest, one number for METIS, or boxes along each axis. */
    Counts subdomains;

    bool geometric_interface = false;
    BDDCSettings bddc;
    double tolerance = 1e-8;
    unsigned int max_iterations = 200;
  };


  /** How to solve. What an optional leaves open is chosen for the accuracy. */
  struct Request
  {
    /** The solver's tolerance, low enough for a search. */
    double
    tolerance() const
    {
      return searches ?
               std::min(solver.tolerance, std::max(accuracy / 100, 1e-13)) :
               solver.tolerance;
    }

    double accuracy = 1e-3;
    std::optional<unsigned int> directions;

    /** Whether to confirm the accuracy, and change the space until it is met.
     */
    bool searches = true;

    /** Whether that search may halve cells. */
    bool may_refine = true;

    double max_unknowns = 2e6;

    /** Cycles of solving and halving a share of the cells, before all else. */
    unsigned int adaptive_refinements = 0;
    double refined_fraction = 0.2;

    std::optional<unsigned int> layer_cells = 0;
    std::optional<double> layer_strength;

    SolverChoice solver;

    /** Whether to refuse a mesh that has no far field, before the solve. */
    bool needs_far_field = false;

    /** Whether the solutions keep the subdomain of each cell. */
    bool needs_subdomains = false;
  };
} // namespace dealpw::internal

#endif
