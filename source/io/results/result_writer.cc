// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/result_writer.h>

#include <iomanip>
#include <iostream>
#include <mutex>

#include "base/machine.h"
#include "field/boundary_integrals.h"
#include "io/output/lattice_values.h"
#include "io/output/output_file.h"
#include "io/output/picture.h"
#include "io/output/plot.h"
#include "io/output/tables.h"
#include "io/output/vtu.h"
#include "io/output/vtu_encoding.h"
#include "io/parameters/output_request.h"
#include "io/results/result_directory.h"
#include "io/results/sweep_plots.h"
#include "parallel/threads.h"

namespace dealpw
{
  using namespace dealpw::internal;

  template <int dim>
  class ResultWriter<dim>::Implementation
  {
  public:
    Implementation(const ParameterFile &file,
                   Observer &observer,
                   const MPI_Comm communicator)
      : settings(file.settings)
      , observer(observer)
      , machine(communicator)
      , n_sources(list_sources(*settings).size())
      , n_runs(n_sources * settings->angular_frequencies.size())
      , summary{dim, static_cast<unsigned int>(machine.n_ranks), n_threads()}
    {
      on_first_rank([&] { directory.emplace(folder, settings->input_files); });
    }

    void
    begin(const OutputRequest &output)
    {
      std::string earlier;
      on_first_rank([&] {
        const std::lock_guard lock(mutex);
        earlier = directory->clear(output.overwrites).string();
        is_open = true;
        summary.boundary_names = output.labels;
        summary.has_power = boundaries.has_power = output.gives_power;
        write_file(folder / "summary.json", summary.to_json());
      });
      if (earlier =
            dealii::Utilities::MPI::broadcast(machine.communicator, earlier);
          !earlier.empty())
        observer.progress("results",
                          "those of an earlier run are now in " + earlier);

      // A level plane would not show which way is down.
      const bool has_upright_slice = output.slice_axis + 1 < dim;
      for (std::size_t i = 0; i < output.models.size(); ++i)
        if (const auto &model = output.models[i])
          {
            observer.progress(sampled_quantities[i], model->describe());
            on_first_rank([&] {
              if (output.png)
                write_file(folder / join(sampled_quantities[i], ".png"),
                           plot(*model,
                                sampled_quantities[i],
                                output.box,
                                dim == 2 || has_upright_slice ?
                                  output.slice_axis :
                                  1,
                                has_upright_slice ? output.slice_position :
                                                    std::nullopt));
            });
          }
    }

    void
    add(const Input<dim> &input,
        const double angular_frequency,
        const Solution<dim> &solution)
    {
      // The figures come before the files, which take longer.
      const double start = elapsed_seconds();
      add_figures(input, angular_frequency, solution);
      if (solution.field)
        {
          write_far_field(*input.output, *solution.field);
          write_field(input, solution);
        }
      const double peak_memory = machine.peak_memory();
      amend([&](RunRecord &run) {
        run.total_seconds = elapsed_seconds();
        run.seconds.evaluation += run.total_seconds - start;
        run.peak_memory_bytes = peak_memory;
      });

      // These writes are for a program that is killed outright. They take a
      // twentieth of the time at most.
      on_first_rank([&] {
        if (const double now = elapsed_seconds();
            now >= next_writing && summary.runs.size() < n_runs)
          {
            write_tables();
            next_writing = now + 20 * (elapsed_seconds() - now);
          }
      });
    }

    bool
    add_message(std::vector<std::string> Summary::*const list,
                const std::string &message)
    {
      const std::lock_guard lock(mutex);
      const bool is_new =
        std::count((summary.*list).begin(), (summary.*list).end(), message) ==
        0;
      if (is_new)
        (summary.*list).push_back(message);
      return is_new;
    }

    void
    finish()
    {
      on_first_rank([&] {
        if (settings->output.png && n_runs > n_sources)
          write_sweep_plots(summary.runs, n_sources, settings->output);
        const std::lock_guard lock(mutex);
        summary.complete = true;
        write_tables();
        is_open = false;
      });
      observer.progress("done", "results in " + folder.string());
    }

    void
    abandon(const std::string &reason)
    {
      const std::lock_guard lock(mutex);
      summary.failures.push_back(reason);
      write_tables();
      is_open = false;

      // Another thread may be about to begin a file, which would stay
      // unfinished.
      if (!closed)
        closed.emplace(folder);
      if (directory)
        directory->release();
    }

  private:
    void
    on_first_rank(const std::function<void()> &work) const
    {
      fail_together(machine.communicator, [&] {
        if (machine.rank == 0)
          work();
      });
    }

    /** Change the last run's record. */
    void
    amend(const std::function<void(RunRecord &)> &change)
    {
      const std::lock_guard lock(mutex);
      change(summary.runs.back());
    }

    /** Write a file of the last run. Files are numbered as the runs, if there
     * are several. */
    void
    add_file(const char *const stem,
             const char *const extension,
             const std::function<void(const std::filesystem::path &)> &write_to)
    {
      const std::string number =
        join('-', std::setfill('0'), std::setw(4), summary.runs.size() - 1);
      const std::string name = stem + (n_runs == 1 ? "" : number) + extension;
      write_to(folder / name);
      amend([&](RunRecord &run) { run.files.push_back(name); });
    }

    void
    add_figures(const Input<dim> &input,
                const double angular_frequency,
                const Solution<dim> &solution)
    {
      const OutputRequest &output = *input.output;
      const ListedSource &source = output.sources[solution.source];
      RunRecord run;
      static_cast<SolveRecord &>(run) = solution.record;
      run.angular_frequency = angular_frequency;
      run.source = solution.source;
      run.point_source = source.point;
      run.incident_direction = source.direction;
      run.monopoles = source.monopoles.size();
      if (!source.monopoles.empty())
        run.shot = source.monopoles[0].shot.value_or(SolveRecord::missing);
      run.reference_pressure = output.reference_pressure;
      if (const auto &field = solution.field)
        {
          observer.progress("field",
                            join("estimated error ",
                                 rounded(run.estimated_error),
                                 std::isnan(run.relative_l2_error) ?
                                   "" :
                                   ", true error " +
                                     rounded(run.relative_l2_error)));
          if (!output.probes.empty())
            run.probes = field->point_values(input.problem.probes);
          if (!output.parts.ids.empty())
            run.boundaries = integrate_boundaries(*field,
                                                  input.problem.conditions,
                                                  output.parts,
                                                  angular_frequency);
          for (std::size_t i = 0; i < run.boundaries.size(); ++i)
            if (run.boundaries.size() > 1 &&
                run.boundaries[0].incident_power > 0 &&
                run.boundaries[i].share_of_cross_modes >
                  3 * input.options.accuracy)
              observer.warn(
                join("the field on ",
                     in_quotes(output.labels[i]),
                     " is no plane wave, and the admittance 1 reflects its "
                     "cross modes. If the duct goes on there, make that face "
                     "open, and let an incident wave enter"));
        }

      const std::lock_guard lock(mutex);
      if (!run.probes.empty())
        probes.add(summary.runs.size(),
                   angular_frequency,
                   output.probes,
                   run.probes,
                   solution.field->background_wave(),
                   output.reference_pressure);
      boundaries.add(summary.runs.size(), angular_frequency, run.boundaries);
      summary.runs.push_back(run);
    }

    void
    write_far_field(const OutputRequest &output, const WaveField<dim> &field)
    {
      if (output.far_field_angles == 0)
        return;
      const RunRecord &last = summary.runs.back();
      const auto plane = plane_axes(output.slice_axis);
      const FarFieldTable far(field,
                              output.far_field_angles,
                              last.incident_direction,
                              output.png ? std::optional(plane) : std::nullopt);
      amend([&](RunRecord &run) {
        run.target_strength =
          far.target_strength.value_or(SolveRecord::missing);
      });
      add_file("far-field", ".csv", [&](const auto &file) {
        on_first_rank([&] { write_file(file, far.csv); });
      });
      if (far.target_strength)
        observer.progress("far field",
                          join("target strength ",
                               rounded(*far.target_strength, 5),
                               " dB"));
      if (output.png)
        add_file("far-field", ".png", [&](const auto &file) {
          on_first_rank([&] {
            write_file(file,
                       polar_plot(far.levels_in_plane,
                                  plane,
                                  "far field in dB, omega = " +
                                    rounded(last.angular_frequency, 5)));
          });
        });
    }

    void
    write_field(const Input<dim> &input, const Solution<dim> &solution)
    {
      const OutputRequest &output = *input.output;
      const WaveField<dim> &field = *solution.field;
      const double omega = summary.runs.back().angular_frequency;
      if (output.vtu)
        {
          add_file("field", ".vtu", [&](const auto &file) {
            if (!write_vtu(field,
                           solution.subdomains ? *solution.subdomains :
                                                 std::vector<unsigned int>(),
                           {output.samples_per_wavelength,
                            input.problem.box ? 1U : 2U,
                            omega},
                           file))
              observer.warn("the VTU has fewer samples per wavelength than "
                            "asked for, to stay near 1e7 points on each rank");
          });
          amend([&](const RunRecord &run) {
            series.emplace_back(n_sources == 1 ? omega / (2 * pi) :
                                                 summary.runs.size() - 1,
                                run.files.back());
          });
        }
      if (output.npy)
        add_file("field", ".npy", [&](const auto &file) {
          const NpyGrid grid =
            write_npy(field, output.samples_per_wavelength, file);
          amend([&](RunRecord &run) { run.grid = grid.lattice.box; });
          if (grid.is_coarse)
            observer.warn("the .npy file has fewer samples per wavelength than "
                          "asked for, to stay below 2 GiB");
        });
      if (!output.png)
        return;

      const Picture<dim> picture(field,
                                 {output.slice_axis,
                                  output.slice_position,
                                  output.samples_per_wavelength});
      if (picture.is_coarse)
        observer.warn("the picture has less than half the samples per "
                      "wavelength that were asked for, to stay at 4000 pixels");
      const std::string subtitle = ", omega = " + rounded(omega, 5);
      add_file("field", ".png", [&](const auto &file) {
        picture.write(file, "Re u" + subtitle);
      });
      if (field.background_wave() &&
          !input.problem.sources[solution.source].exact_solution)
        add_file("scattered", ".png", [&](const auto &file) {
          picture.write(file,
                        "Re u scattered" + subtitle,
                        field.background_wave());
        });
    }

    /** The files that hold all runs so far. */
    void
    write_tables()
    {
      const std::lock_guard lock(mutex);
      const Settings::Output &output = settings->output;
      if (!is_open)
        return;
      if (!output.probes.empty())
        write_file(folder / "probes.csv", probes.text);
      if (!output.boundaries.empty())
        write_file(folder / "boundaries.csv", boundaries.text);
      if (output.vtu && n_runs > 1)
        write_file(folder / "field.pvd", pvd_collection(series));
      write_file(folder / "summary.json", summary.to_json());
    }

    /** Those of the first frequency. */
    const std::shared_ptr<const Settings> settings;
    const std::filesystem::path &folder = settings->output.directory;
    Observer &observer;
    const Machine machine;
    const std::size_t n_sources;
    const std::size_t n_runs;

    /** It guards what follows, as abandon() may come from another thread. */
    std::recursive_mutex mutex;
    Summary summary;
    ProbeTable<dim> probes;
    BoundaryTable boundaries;

    /** The VTU files, each with its frequency or its run. */
    std::vector<std::pair<double, std::string>> series;

    /** On the first rank: the lock, and whether the tables may be written. */
    std::optional<ResultDirectory> directory;
    std::optional<ClosedDirectory> closed;
    bool is_open = false;

    /** When the tables are due again, in elapsed_seconds(). */
    double next_writing = 0;
  };


  template <int dim>
  ResultWriter<dim>::ResultWriter(const ParameterFile &file,
                                  Observer &observer,
                                  const MPI_Comm communicator)
    : implementation(
        std::make_shared<Implementation>(file, observer, communicator))
  {
  }


  template <int dim>
  void
  ResultWriter<dim>::begin(const Input<dim> &input)
  {
    implementation->begin(*input.output);
  }


  template <int dim>
  void
  ResultWriter<dim>::add(const Input<dim> &input,
                         const double angular_frequency,
                         const Solution<dim> &solution)
  {
    implementation->add(input, angular_frequency, solution);
  }


  template <int dim>
  bool
  ResultWriter<dim>::add_warning(const std::string &message)
  {
    return implementation->add_message(&Summary::warnings, message);
  }


  template <int dim>
  bool
  ResultWriter<dim>::add_failure(const std::string &message)
  {
    return implementation->add_message(&Summary::failures, message);
  }


  template <int dim>
  void
  ResultWriter<dim>::finish()
  {
    implementation->finish();
  }


  template <int dim>
  void
  ResultWriter<dim>::abandon(const std::string &reason) noexcept
  try
    {
      implementation->abandon(reason);
    }
  catch (const std::exception &error)
    {
      std::cerr << "dealpw: warning: the last runs are not in the tables: "
                << error.what() << '\n';
    }


  template class ResultWriter<2>;
  template class ResultWriter<3>;
} // namespace dealpw
