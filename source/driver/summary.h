#ifndef dealpw_driver_summary_h
#define dealpw_driver_summary_h

#include <dealpw/bddc_statistics.h>

#include <complex>
#include <limits>

#include "text.h"

namespace dealpw::driver
{
  /** A figure that a run does not have; null in the summary. */
  inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

  /** One solution's entry in summary.json. docs/file-formats.md explains it. */
  struct RunRecord
  {
    double angular_frequency = 0;
    std::optional<Position> point_source;
    std::optional<Position> incident_direction;
    std::size_t cells = 0;
    unsigned int directions = 0;
    unsigned int subdomains = 1;
    BDDCStatistics bddc;

    bool converged = false;
    unsigned int iterations = 0;
    double interface_residual = missing;
    double relative_residual = missing;
    double lambda_min = missing;
    double lambda_max = missing;

    double relative_l2_error = missing;
    double estimated_error = missing;
    double confirmed_error = missing;
    std::optional<bool> accuracy_met;

    std::vector<std::complex<double>> probes;
    std::vector<std::string> files;

    struct Seconds
    {
      double mesh = 0;
      double assembly = 0;
      double setup = 0;
      double solve = 0;
      double evaluation = 0;
      double total = 0;
    } seconds;
    double peak_memory_bytes = 0;
  };


  /** The content of summary.json. */
  struct Summary
  {
    unsigned int dimension = 2;
    unsigned int ranks = 1;
    unsigned int threads = 1;
    bool complete = false;
    std::vector<std::string> warnings;
    std::vector<std::string> failures;
    std::vector<RunRecord> runs;

    std::string
    to_json() const;
  };

  /** The shortest text that reads back as the same number. */
  std::string
  exact_text(double value);
} // namespace dealpw::driver

#endif
