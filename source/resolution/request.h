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
    enum Method
    {
      automatic,
      adaptive_bddc,
      blocks,
      direct
    };

    Method method = automatic;

    /** None for the fastest, one number for METIS, or boxes along each axis. */
    Counts subdomains;

    bool geometric_interface = false;
    BDDCSettings bddc;
    std::optional<double> tolerance;
    std::optional<unsigned int> max_iterations;
  };


  /** How to solve. What an optional leaves open is chosen for the accuracy. */
  struct Request
  {
    enum Kind
    {
      automatic,
      plane_waves,
      face_modes
    };

    Kind discretization = automatic;
    double accuracy = 1e-3;
    std::optional<unsigned int> directions;

    /** Whether given directions are DirectionSet::symmetric. */
    bool has_symmetric_directions = false;

    /** As in FaceModeSettings. */
    std::optional<unsigned int> tiles;
    std::optional<unsigned int> degree;
    std::optional<unsigned int> modes;

    /** Whether to confirm the accuracy, and change the space until it is met.
     */
    bool searches = true;

    /** Whether that search may halve cells. */
    bool may_refine = true;

    /** Whether the user has asked for plane waves, and so for a medium that is
     * constant on each cell. */
    bool takes_medium_at_centers = false;

    /** If empty, only the memory limits the size. */
    std::optional<double> max_unknowns;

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
