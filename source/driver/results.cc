// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <iomanip>

#include "driver/results.h"
#include "output/lattice_values.h"
#include "output/output_file.h"
#include "output/picture.h"
#include "output/vtu.h"
#include "output/vtu_encoding.h"

namespace dealpw::driver
{
  namespace
  {
    /** A curve for each source and each of `n_items` figures of its runs. */
    std::vector<Curve>
    curves_of(
      const std::vector<RunRecord> &runs,
      const std::size_t n_sources,
      const std::size_t n_items,
      const std::function<std::string(std::size_t)> &name,
      const std::function<double(const RunRecord &, std::size_t)> &value)
    {
      std::vector<Curve> curves;
      for (std::size_t c = 0;
           c < n_sources * n_items && curves.size() < max_curves;
           ++c)
        {
          Curve curve{(n_sources > 1 ? join("source ", c / n_items, ' ') : "") +
                        name(c % n_items),
                      {}};
          bool has_value = false;
          for (const RunRecord &run : runs)
            if (run.source == c / n_items)
              {
                curve.points.push_back({{run.angular_frequency / (2 * pi),
                                         value(run, c % n_items)}});
                has_value |= std::isfinite(curve.points.back()[1]);
              }
          if (has_value)
            curves.push_back(std::move(curve));
        }
      return curves;
    }
  } // namespace


  template <int dim>
  Results<dim>::Results(const Settings &settings,
                        const Machine &machine,
                        Report &report)
    : settings(settings)
    , machine(machine)
    , report(report)
    , n_sources(list_sources(settings).size())
  {
    on_first_rank([&] { prepare_directory(settings.output.directory); });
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
  Results<dim>::retire_old_summary() const
  {
    on_first_rank([&] {
      const auto summary = settings.output.directory / "summary.json";
      std::error_code is_absent;
      std::filesystem::rename(summary, summary.string() + ".old", is_absent);
      if (!is_absent)
        write_file(summary, report.summary.to_json());
    });
  }


  template <int dim>
  void
  Results<dim>::show_medium(const Box &mesh) const
  {
    const MediumDescription &medium = settings.medium.description;
    const Settings::Output &output = settings.output;

    // A level plane would not show which way is down.
    const bool has_upright_slice = output.slice_axis + 1 < dim;
    for (std::size_t i = 0; i < medium.files.size(); ++i)
      if (const auto &file = medium.files[i])
        {
          report.progress(sampled_quantities[i], file->describe(mesh));
          for (const std::string &doubt : file->doubts(mesh))
            report.warn(doubt);
          if (output.png)
            write(join(sampled_quantities[i], ".png"), [&] {
              return plot(*file,
                          medium.is_interpolated,
                          sampled_quantities[i],
                          mesh,
                          dim == 2 || has_upright_slice ? output.slice_axis : 1,
                          has_upright_slice ? output.slice_position :
                                              std::nullopt);
            });
        }
  }


  template <int dim>
  std::string
  Results<dim>::add_file(RunRecord &record,
                         const char *const stem,
                         const char *const extension) const
  {
    const bool is_alone = n_sources * settings.angular_frequencies.size() == 1;
    const std::string number =
      join('-', std::setfill('0'), std::setw(4), report.summary.runs.size());
    return record.files.emplace_back(stem + (is_alone ? "" : number) +
                                     extension);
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
    record.monopoles = source.is_array ? problem.settings.array.size() : 0;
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
        write_field(problem.settings, solution, record);
      }
    record.total_seconds = elapsed_seconds();
    record.seconds.evaluation += record.total_seconds - start;
    record.peak_memory_bytes = machine.peak_memory();
    report.summary.runs.push_back(record);
  }


  template <int dim>
  void
  Results<dim>::add_figures(const Problem<dim> &problem,
                            const WaveField<dim> &field,
                            RunRecord &record)
  {
    const Settings::Output &output = problem.settings.output;
    const std::size_t run = report.summary.runs.size();
    const double omega = record.angular_frequency;
    record.reference_pressure = output.reference_pressure;
    if (!output.probes.empty())
      record.probes =
        probes.add(run, omega, field, output.probes, output.reference_pressure);
    if (!output.boundaries.empty())
      {
        record.boundaries = problem.boundary_figures(field, omega);
        boundaries.add(run, omega, record.boundaries);
      }
    if (output.far_field_angles == 0)
      return;

    const auto plane = plane_axes(output.slice_axis);
    const FarFieldTable far(field,
                            output.far_field_angles,
                            record.incident_direction,
                            output.png ? std::optional(plane) : std::nullopt);
    write(add_file(record, "far-field", ".csv"), [&] { return far.csv; });
    record.target_strength = far.target_strength.value_or(missing);
    if (far.target_strength)
      report.progress("far field",
                      join("target strength ",
                           rounded(*far.target_strength, 5),
                           " dB"));
    if (output.png)
      write(add_file(record, "far-field", ".png"), [&] {
        return polar_plot(far.levels_in_plane,
                          plane,
                          "far field in dB,  w = " + rounded(omega, 5));
      });
  }


  template <int dim>
  void
  Results<dim>::write_field(const Settings &current,
                            const Solution<dim> &solution,
                            RunRecord &record)
  {
    const Settings::Output &output = current.output;
    const WaveField<dim> &field = *solution.field;
    const auto path = [&](const char *const stem, const char *const extension) {
      return output.directory / add_file(record, stem, extension);
    };
    if (output.vtu)
      {
        if (!write_vtu(field,
                       solution.discretization->subdomains,
                       {output.samples_per_wavelength,
                        current.mesh.is_box() ? 1U : 2U,
                        record.angular_frequency},
                       path("field", ".vtu")))
          report.warn("the VTU has fewer samples per wavelength than asked "
                      "for, to stay near 1e7 points on each rank");
        series.emplace_back(n_sources == 1 ?
                              record.angular_frequency / (2 * pi) :
                              report.summary.runs.size(),
                            record.files.back());
      }
    if (output.npy)
      {
        const NpyGrid grid = write_npy(field,
                                       output.samples_per_wavelength,
                                       path("field", ".npy"));
        record.grid = grid.lattice.box;
        if (grid.is_coarse)
          report.warn("the .npy file has fewer samples per wavelength than "
                      "asked for, to stay below 2 GiB");
      }
    if (!output.png)
      return;

    const Picture<dim> picture(field,
                               {output.slice_axis,
                                output.slice_position,
                                output.samples_per_wavelength});
    if (picture.is_coarse)
      report.warn("the picture has less than half the samples per "
                  "wavelength that were asked for, to stay at 4000 pixels");
    const std::string subtitle =
      ",  w = " + rounded(record.angular_frequency, 5);
    picture.write(path("field", ".png"), "Re u" + subtitle);
    if (field.background_wave() &&
        current.exact_solution == ExactSolution::none)
      picture.write(path("scattered", ".png"),
                    "Re u scattered" + subtitle,
                    field.background_wave());
  }


  template <int dim>
  void
  Results<dim>::write_tables() const
  {
    if (!settings.output.probes.empty())
      write("probes.csv", [&] { return probes.text; });
    if (!settings.output.boundaries.empty())
      write("boundaries.csv", [&] { return boundaries.text; });
    if (settings.output.vtu &&
        n_sources * settings.angular_frequencies.size() > 1)
      write("field.pvd", [&] { return pvd_collection(series); });
    write("summary.json", [&] { return report.summary.to_json(); });
  }


  template <int dim>
  void
  Results<dim>::write_plots() const
  {
    const Settings::Output &output = settings.output;
    if (!output.png || settings.angular_frequencies.size() == 1)
      return;
    const auto draw = [&](const char *const file,
                          const char *const title,
                          const std::size_t n_items,
                          const auto &name,
                          const auto &value) {
      const std::vector<Curve> curves =
        curves_of(report.summary.runs, n_sources, n_items, name, value);
      if (!curves.empty())
        write(file, [&] { return plot(curves, title); });
    };
    draw(
      "response.png",
      "level in dB",
      output.probes.size(),
      [](const std::size_t i) { return join("probe ", i); },
      [](const RunRecord &run, const std::size_t i) {
        return i < run.probes.size() ?
                 pressure_level(run.probes[i], run.reference_pressure) :
                 missing;
      });
    draw(
      "target-strength.png",
      "target strength in dB",
      1,
      [](std::size_t /*item*/) { return std::string(); },
      [](const RunRecord &run, std::size_t /*item*/) {
        return run.target_strength;
      });
    draw(
      "transmission-loss.png",
      "transmission loss in dB",
      output.boundaries.size(),
      [&](const std::size_t i) {
        for (const RunRecord &run : report.summary.runs)
          if (i < run.boundaries.size())
            return join("id ", run.boundaries[i].id);
        return std::string();
      },
      [](const RunRecord &run, const std::size_t i) {
        return i < run.boundaries.size() ?
                 transmission_loss(run.boundaries[0], run.boundaries[i]) :
                 missing;
      });
  }


  template class Results<2>;
  template class Results<3>;
} // namespace dealpw::driver
