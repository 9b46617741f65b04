// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_limits_h
#define dealpw_resolution_limits_h

#include <string>

#include "base/machine.h"
#include "resolution/solver_costs.h"

namespace dealpw::internal
{
  /** The size of a discrete problem. */
  struct ProblemSize
  {
    unsigned int dimension = 2;
    double cells = 0;
    unsigned int directions = 0;

    /** Whether most cells are equal, so that their matrices are shared. */
    bool has_equal_cells = true;

    bool absorbs = false;
    std::size_t n_excitations = 1;

    /** The share of the cells that bodies cut. */
    double cut_share = 0;
  };

  /** Set what a size tells of a system. */
  void
  describe_size(const ProblemSize &size, SystemShape &shape);

  /** A line of progress for a solve whose data take so many bytes. */
  std::string
  memory_forecast(const Machine &machine, double bytes);

  /**
   * Why a problem cannot be solved, and what to change: the index type, a lower
   * bound on its memory, or the limit of a search. Empty if nothing speaks
   * against it.
   */
  std::string
  obstacle(const Request &request,
           const Machine &machine,
           const ProblemSize &size);

  /**
   * Refuse a problem that has an obstacle(). If the length of the mesh in
   * `wavelengths` is given, the message says whether that is the cause.
   */
  void
  require_feasible(const Request &request,
                   const Machine &machine,
                   const ProblemSize &size,
                   double wavelengths = 0);

  /** obstacle() for face modes, which need at least so many `bytes`. */
  std::string
  face_mode_obstacle(const Request &request,
                     const Machine &machine,
                     double cells,
                     double unknowns,
                     double bytes);

  /** The longest side of a box, in wavelengths. */
  double
  wavelengths_along(const Box &box, double wave_number);
} // namespace dealpw::internal

#endif
