// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_results_h
#define dealpw_driver_results_h

#include "driver/problem.h"
#include "driver/report.h"
#include "driver/result_directory.h"
#include "driver/stop_signals.h"
#include "io/output/plot.h"
#include "io/output/tables.h"
#include "resolution/solve_sources.h"

namespace dealpw::driver
{
  /** The files in the output directory. All functions are collective. */
  template <int dim>
  class Results
  {
  public:
    /** Takes the directory, or refuses it as ResultDirectory does. */
    Results(const Settings &settings, const Machine &machine, Report &report);

    /** Put an earlier run's files aside, and say how the medium's files were
     * laid over the mesh. */
    void
    begin(const Problem<dim> &problem);

    /** Write a run's own files, and add it to the tables and the summary. */
    void
    add_run(const Problem<dim> &problem,
            double angular_frequency,
            const Solution<dim> &solution);

    /** Write the plots over the frequency, and the tables for the last time. */
    void
    finish();

    /** Keep the runs so far, if the program must stop early. It is not
     * collective, and never throws. */
    void
    abandon(const std::string &reason) noexcept;

  private:
    void
    show_medium(const Problem<dim> &problem) const;

    /** The files that hold all runs so far. For the first rank alone. */
    void
    write_tables();

    void
    on_first_rank(const std::function<void()> &work) const;

    void
    write(const std::string &name,
          const std::function<std::string()> &content) const;

    /** Write a file of the last run. Files are numbered as the runs, if there
     * are several. */
    void
    add_file(
      const char *stem,
      const char *extension,
      const std::function<void(const std::filesystem::path &)> &write_to);

    /** Change the last run's record. */
    void
    amend(const std::function<void(RunRecord &)> &change);

    void
    add_figures(const Problem<dim> &problem,
                const WaveField<dim> &field,
                RunRecord &record);

    void
    write_far_field(const Settings::Output &output,
                    const WaveField<dim> &field);

    void
    write_field(const Settings &current, const Solution<dim> &solution);

    /** Those of the first frequency. */
    const Settings &settings;
    const Machine &machine;
    Report &report;
    std::size_t n_sources;
    ProbeTable<dim> probes;
    BoundaryTable boundaries;

    /** The VTU files, each with its frequency or its run. */
    std::vector<std::pair<double, std::string>> series;

    bool has_begun = false;

    /** When the tables are due again, in elapsed_seconds(). */
    double next_writing = 0;

    /** On the first rank. */
    std::optional<ResultDirectory> directory;
    std::optional<StopSignals> signals;
  };
} // namespace dealpw::driver

#endif
