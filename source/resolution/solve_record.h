// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_solve_record_h
#define dealpw_resolution_solve_record_h

#include <dealpw/bddc_statistics.h>
#include <dealpw/exceptions.h>

#include <limits>
#include <optional>

namespace dealpw::internal
{
  /** A figure that a solve does not have. */
  inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

  /** The figures of one solution. docs/file-formats.md explains them. */
  struct SolveRecord : SolveReport
  {
    std::size_t cells = 0;
    std::size_t unknowns = 0;

    /** Zero for face modes. */
    unsigned int directions = 0;
    bool has_symmetric_directions = false;

    /** The greatest of each over the cells; zero for plane waves. */
    unsigned int tiles = 0;
    unsigned int degree = 0;
    unsigned int modes = 0;

    const char *method = "";
    unsigned int subdomains = 1;
    BDDCStatistics bddc;

    /** Of the steps of CG with blocks, for plane waves, on all ranks. */
    double solver_flops = missing;
    double layer_depth = missing;
    double layer_strength = missing;

    double relative_residual = missing;
    double estimated_error = missing;
    double boundary_error = missing;
    double confirmed_error = missing;
    std::optional<bool> accuracy_met;

    struct Seconds
    {
      double mesh = 0;
      double assembly = 0;
      double setup = 0;
      double solve = 0;
      double evaluation = 0;
    } seconds;
  };
} // namespace dealpw::internal

#endif
