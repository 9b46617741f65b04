// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_results_summary_h
#define dealpw_io_results_summary_h

#include <dealpw/solve_record.h>

#include <complex>

#include "base/text.h"
#include "field/boundary_figures.h"

namespace dealpw::internal
{
  /** One solution's entry in summary.json. docs/reference/results.md explains
   * it. */
  struct RunRecord : SolveRecord
  {
    double angular_frequency = 0;

    /** Its place among the runs of this frequency. */
    std::size_t source = 0;

    std::optional<Position> point_source;
    std::optional<Position> incident_direction;
    std::size_t monopoles = 0;
    double shot = missing;

    std::vector<std::complex<double>> probes;
    double reference_pressure = 1;
    std::vector<BoundaryFigures> boundaries;
    double target_strength = missing;
    std::optional<Box> grid;
    std::vector<std::string> files;
    double total_seconds = 0;
    double peak_memory_bytes = 0;
  };


  /** The content of summary.json. */
  struct Summary
  {
    unsigned int dimension = 2;
    unsigned int ranks = 1;
    unsigned int threads = 1;
    bool complete = false;
    bool has_power = true;
    std::vector<std::string> warnings = {};
    std::vector<std::string> failures = {};
    std::vector<std::string> boundary_names = {};
    std::vector<RunRecord> runs = {};

    std::string
    to_json() const;
  };
} // namespace dealpw::internal

#endif
