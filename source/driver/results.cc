// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <cstring>
#include <iomanip>
#include <iostream>

#include "driver/results.h"
#include "driver/sweep_plots.h"
#include "io/output/lattice_values.h"
#include "io/output/output_file.h"
#include "io/output/picture.h"
#include "io/output/vtu.h"
#include "io/output/vtu_encoding.h"

namespace dealpw::driver
{
  template <int dim>
  Results<dim>::Results(const Settings &settings,
                        const Machine &machine,
                        Report &report)
    : settings(settings)
    , machine(machine)
    , report(report)
    , n_sources(list_sources(settings).size())
  {
    on_first_rank([&] {
      directory.emplace(settings.output.directory, settings.input_files);
      signals.emplace([this](const int number) {
        // The lock is never given back, so that no further run is recorded.
        this->report.mutex.lock();
        abandon(join("the program was stopped by signal ",
                     number,
                     " (",
                     strsignal(number),
                     ')'));
        directory->release();
      });
    });
  }


  template <int dim>
  void
  Results<dim>::on_first_rank(const std::function<void()> &work) const
  {
    fail_together(machine.communicator, [&] {
      if (machine.rank == 0)
        work();
    });
  }


  template <int dim>
  void
  Results<dim>::write(const std::string &name,
                      const std::function<std::string()> &content) const
  {
    on_first_rank(
      [&] { write_file(settings.output.directory / name, content()); });
  }


  template <int dim>
  void
  Results<dim>::begin(const Problem<dim> &problem)
  {
    on_first_rank([&] {
      const std::lock_guard lock(report.mutex);
      if (const auto folder = directory->clear(settings.output.overwrites);
          !folder.empty())
        report.progress("results",
                        "those of an earlier run are now in " +
                          folder.string());
      has_begun = true;
      report.summary.boundary_names = problem.geometry.reported_labels;
      report.summary.has_power = boundaries.has_power =
        problem.regions.gives_power;
      write_file(settings.output.directory / "summary.json",
                 report.summary.to_json());
    });
    show_medium(problem);
  }


  template <int dim>
  void
  Results<dim>::show_medium(const Problem<dim> &problem) const
  {
    const Settings::Output &output = settings.output;

    // A level plane would not show which way is down.
    const bool has_upright_slice = output.slice_axis + 1 < dim;
    for (std::size_t i = 0; i < problem.regions.files.size(); ++i)
      if (const auto &file = problem.regions.files[i])
        {
          report.progress(sampled_quantities[i], file->describe());
          if (output.png)
            write(join(sampled_quantities[i], ".png"), [&] {
              return plot(*file,
                          sampled_quantities[i],
                          problem.geometry.box,
                          dim == 2 || has_upright_slice ? output.slice_axis : 1,
                          has_upright_slice ? output.slice_position :
                                              std::nullopt);
            });
        }
  }


  template <int dim>
  void
  Results<dim>::amend(const std::function<void(RunRecord &)> &change)
  {
    const std::lock_guard lock(report.mutex);
    change(report.summary.runs.back());
  }


  template <int dim>
  void
  Results<dim>::add_file(
    const char *const stem,
    const char *const extension,
    const std::function<void(const std::filesystem::path &)> &write_to)
  {
    const bool is_alone = n_sources * settings.angular_frequencies.size() == 1;
    const std::string number = join('-',
                                    std::setfill('0'),
                                    std::setw(4),
                                    report.summary.runs.size() - 1);
    const std::string name = stem + (is_alone ? "" : number) + extension;
    write_to(settings.output.directory / name);
    amend([&](RunRecord &record) { record.files.push_back(name); });
  }


  template <int dim>
  void
  Results<dim>::add_run(const Problem<dim> &problem,
                        const double angular_frequency,
                        const Solution<dim> &solution)
  {
    const double start = elapsed_seconds();
    const Source &source = problem.sources[solution.index];
    RunRecord record;
    static_cast<SolveRecord &>(record) = solution.record;
    record.angular_frequency = angular_frequency;
    record.source = solution.index;
    record.point_source = source.point;
    record.incident_direction = source.direction;
    record.monopoles = source.monopoles.size();
    if (!source.monopoles.empty())
      record.shot = source.monopoles[0].shot.value_or(missing);
    if (solution.field)
      {
        const Wave<dim> exact =
          exact_wave(problem.settings, source, solution.discretization->medium);
        if (exact)
          record.relative_l2_error = solution.field->relative_l2_error(exact);
        report.progress("field",
                        join("estimated error ",
                             rounded(record.estimated_error),
                             exact ? ", true error " +
                                       rounded(record.relative_l2_error) :
                                     ""));
        add_figures(problem, *solution.field, record);
      }

    // The figures come before the files, which take longer.
    {
      const std::lock_guard lock(report.mutex);
      const std::size_t run = report.summary.runs.size();
      if (!record.probes.empty())
        probes.add(run,
                   angular_frequency,
                   problem.settings.output.probes,
                   record.probes,
                   solution.field->background_wave(),
                   record.reference_pressure);
      boundaries.add(run, angular_frequency, record.boundaries);
      report.summary.runs.push_back(record);
    }
    if (solution.field)
      {
        write_far_field(problem.settings.output, *solution.field);
        write_field(problem.settings, solution);
      }
    const double peak_memory = machine.peak_memory();
    amend([&](RunRecord &last) {
      last.total_seconds = elapsed_seconds();
      last.seconds.evaluation += last.total_seconds - start;
      last.peak_memory_bytes = peak_memory;
    });

    // These writes are for a program that is killed outright. They take a
    // twentieth of the time at most.
    on_first_rank([&] {
      if (const double now = elapsed_seconds();
          now >= next_writing &&
          report.summary.runs.size() <
            n_sources * settings.angular_frequencies.size())
        {
          write_tables();
          next_writing = now + 20 * (elapsed_seconds() - now);
        }
    });
  }


  template <int dim>
  void
  Results<dim>::add_figures(const Problem<dim> &problem,
                            const WaveField<dim> &field,
                            RunRecord &record)
  {
    const Settings::Output &output = problem.settings.output;
    record.reference_pressure = output.reference_pressure;
    if (!output.probes.empty())
      record.probes = field.point_values(to_points<dim>(output.probes));
    if (!output.boundaries.empty())
      record.boundaries =
        problem.boundary_figures(field, record.angular_frequency);
  }


  template <int dim>
  void
  Results<dim>::write_far_field(const Settings::Output &output,
                                const WaveField<dim> &field)
  {
    if (output.far_field_angles == 0)
      return;
    const RunRecord &record = report.summary.runs.back();
    const auto plane = plane_axes(output.slice_axis);
    const FarFieldTable far(field,
                            output.far_field_angles,
                            record.incident_direction,
                            output.png ? std::optional(plane) : std::nullopt);
    amend([&](RunRecord &last) {
      last.target_strength = far.target_strength.value_or(missing);
    });
    add_file("far-field", ".csv", [&](const auto &file) {
      on_first_rank([&] { write_file(file, far.csv); });
    });
    if (far.target_strength)
      report.progress("far field",
                      join("target strength ",
                           rounded(*far.target_strength, 5),
                           " dB"));
    if (output.png)
      add_file("far-field", ".png", [&](const auto &file) {
        on_first_rank([&] {
          write_file(file,
                     polar_plot(far.levels_in_plane,
                                plane,
                                "far field in dB,  w = " +
                                  rounded(record.angular_frequency, 5)));
        });
      });
  }


  template <int dim>
  void
  Results<dim>::write_field(const Settings &current,
                            const Solution<dim> &solution)
  {
    const Settings::Output &output = current.output;
    const WaveField<dim> &field = *solution.field;
    const double omega = report.summary.runs.back().angular_frequency;
    if (output.vtu)
      {
        add_file("field", ".vtu", [&](const auto &file) {
          if (!write_vtu(field,
                         solution.discretization->subdomains,
                         {output.samples_per_wavelength,
                          current.mesh.is_box() ? 1U : 2U,
                          omega},
                         file))
            report.warn("the VTU has fewer samples per wavelength than asked "
                        "for, to stay near 1e7 points on each rank");
        });
        amend([&](const RunRecord &last) {
          series.emplace_back(n_sources == 1 ? omega / (2 * pi) :
                                               report.summary.runs.size() - 1,
                              last.files.back());
        });
      }
    if (output.npy)
      add_file("field", ".npy", [&](const auto &file) {
        const NpyGrid grid =
          write_npy(field, output.samples_per_wavelength, file);
        amend([&](RunRecord &last) { last.grid = grid.lattice.box; });
        if (grid.is_coarse)
          report.warn("the .npy file has fewer samples per wavelength than "
                      "asked for, to stay below 2 GiB");
      });
    if (!output.png)
      return;

    const Picture<dim> picture(field,
                               {output.slice_axis,
                                output.slice_position,
                                output.samples_per_wavelength});
    if (picture.is_coarse)
      report.warn("the picture has less than half the samples per wavelength "
                  "that were asked for, to stay at 4000 pixels");
    const std::string subtitle = ",  w = " + rounded(omega, 5);
    add_file("field", ".png", [&](const auto &file) {
      picture.write(file, "Re u" + subtitle);
    });
    if (field.background_wave() &&
        current.exact_solution == ExactSolution::none)
      add_file("scattered", ".png", [&](const auto &file) {
        picture.write(file,
                      "Re u scattered" + subtitle,
                      field.background_wave());
      });
  }


  template <int dim>
  void
  Results<dim>::write_tables()
  {
    const std::lock_guard lock(report.mutex);
    const Settings::Output &output = settings.output;
    if (!output.probes.empty())
      write_file(output.directory / "probes.csv", probes.text);
    if (!output.boundaries.empty())
      write_file(output.directory / "boundaries.csv", boundaries.text);
    if (output.vtu && n_sources * settings.angular_frequencies.size() > 1)
      write_file(output.directory / "field.pvd", pvd_collection(series));
    write_file(output.directory / "summary.json", report.summary.to_json());
  }


  template <int dim>
  void
  Results<dim>::finish()
  {
    on_first_rank([&] {
      if (settings.output.png && settings.angular_frequencies.size() > 1)
        write_sweep_plots(report.summary.runs, n_sources, settings.output);
      const std::lock_guard lock(report.mutex);
      report.summary.complete = true;
      write_tables();
    });
  }


  template <int dim>
  void
  Results<dim>::abandon(const std::string &reason) noexcept
  try
    {
      const std::lock_guard lock(report.mutex);
      if (!has_begun || report.summary.complete)
        return;
      report.summary.failures.push_back(reason);
      write_tables();
    }
  catch (const std::exception &error)
    {
      std::cerr << "dealpw: warning: the last runs are not in the tables: "
                << error.what() << '\n';
    }


  template class Results<2>;
  template class Results<3>;
} // namespace dealpw::driver
