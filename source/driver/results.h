// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_results_h
#define dealpw_driver_results_h

#include "driver/problem.h"
#include "driver/report.h"
#include "output/plot.h"
#include "output/tables.h"
#include "resolution/solve_sources.h"

namespace dealpw::driver
{
  /** The files in the output directory. All functions are collective. */
  template <int dim>
  class Results
  {
  public:
    /** Refuses a directory that takes no files. */
    Results(const Settings &settings, const Machine &machine, Report &report);

    /** From here on, files of an earlier run may be replaced, and its summary
     * would mislead if this run were killed. */
    void
    retire_old_summary() const;

    /** Say how the medium's files were laid over a mesh, and draw them. */
    void
    show_medium(const Box &mesh) const;

    /** Write a run's own files, and add it to the tables and the summary. */
    void
    add_run(const Problem<dim> &problem,
            double angular_frequency,
            const Solution<dim> &solution);

    /** The files that hold all runs so far. */
    void
    write_tables() const;

    /** The plots over the frequency, if there are several. */
    void
    write_plots() const;

  private:
    void
    on_first_rank(const std::function<void()> &work) const;

    void
    write(const std::string &name,
          const std::function<std::string()> &content) const;

    /** Files are numbered as the summary's runs, if there are several. */
    std::string
    add_file(RunRecord &record, const char *stem, const char *extension) const;

    void
    add_figures(const Problem<dim> &problem,
                const WaveField<dim> &field,
                RunRecord &record);

    void
    write_field(const Settings &current,
                const Solution<dim> &solution,
                RunRecord &record);

    /** Those of the first frequency. */
    const Settings &settings;
    const Machine &machine;
    Report &report;
    std::size_t n_sources;
    ProbeTable<dim> probes;
    BoundaryTable boundaries;

    /** The VTU files, each with its frequency or its run. */
    std::vector<std::pair<double, std::string>> series;
  };
} // namespace dealpw::driver

#endif
