// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include <iomanip>

#include "driver/problem.h"
#include "driver/run.h"
#include "output/output_file.h"
#include "output/picture.h"
#include "output/tables.h"
#include "output/vtu.h"
#include "resolution/solve_task.h"

namespace dealpw::driver
{
  namespace
  {
    template <int dim>
    class Sweep : public Observer
    {
    public:
      Sweep(const Settings &settings, const Machine &machine, Report &report)
        : settings(settings)
        , output(settings.output)
        , machine(machine)
        , report(report)
        , problem(settings, machine)
        , probes(to_points<dim>(output.probes))
      {
      }

      void
      run()
      {
        on_first_rank([&] { prepare_directory(output.directory); });
        const std::vector<double> &frequencies = settings.angular_frequencies;
        for (std::size_t f = 0; f < frequencies.size(); ++f)
          {
            angular_frequency = frequencies[f];
            report.progress("frequency", frequency());
            const Task<dim> task = problem.task(angular_frequency);
            solve_task<dim>({task, settings.request, machine, *this},
                            [&](const Solution<dim> &solution) {
                              publish(solution);
                            });

            report.summary.complete = f + 1 == frequencies.size();
            if (!output.probes.empty())
              write("probes.csv", probes.text);
            write("summary.json", report.summary.to_json());
          }
        report.progress("done", "results in " + output.directory.string());
      }

      /** From here on, files of an earlier run may be replaced, and its summary
       * would mislead if this run were killed. */
      void
      start() override
      {
        if (!std::exchange(has_started, true))
          on_first_rank([&] {
            const auto summary = output.directory / "summary.json";
            std::error_code is_absent;
            std::filesystem::rename(summary,
                                    summary.string() + ".old",
                                    is_absent);
            if (!is_absent)
              write_file(summary, report.summary.to_json());
          });
      }

      void
      progress(const std::string &phase, const std::string &text) override
      {
        report.progress(phase, text);
      }

      void
      warn(const std::string &message) override
      {
        report.warn(settings.angular_frequencies.size() == 1 ?
                      message :
                      join("at ", frequency(), ", ", message));
      }

      void
      fail(const std::string &message) override
      {
        report.fail(join("at ", frequency(), ": ", message));
      }

    private:
      std::string
      frequency() const
      {
        return join(angular_frequency / (2 * pi),
                    " Hz (angular frequency ",
                    angular_frequency,
                    ')');
      }

      void
      on_first_rank(const std::function<void()> &work) const
      {
        fail_together(machine.communicator, [&] {
          if (machine.rank == 0)
            work();
        });
      }

      void
      write(const std::string &name, const std::string &text) const
      {
        on_first_rank([&] { write_file(output.directory / name, text); });
      }

      /** Files are numbered as the summary's runs, if there are several. */
      std::string
      add_file(RunRecord &record, const char *stem, const char *extension) const
      {
        const bool is_alone =
          problem.sources.size() * settings.angular_frequencies.size() == 1;
        const std::string number = join('-',
                                        std::setfill('0'),
                                        std::setw(4),
                                        report.summary.runs.size());
        return record.files.emplace_back(stem + (is_alone ? "" : number) +
                                         extension);
      }

      void
      publish(const Solution<dim> &solution)
      {
        const double start = elapsed_seconds();
        const Source &source = problem.sources[solution.index];
        RunRecord record;
        static_cast<SolveRecord &>(record) = solution.record;
        record.angular_frequency = angular_frequency;
        record.point_source = source.point;
        record.incident_direction = source.direction;
        if (solution.field)
          {
            const Wave<dim> exact =
              exact_wave(settings, source, solution.discretization->medium);
            if (exact)
              record.relative_l2_error =
                solution.field->relative_l2_error(exact);
            report.progress("field",
                            join("estimated error ",
                                 rounded(record.estimated_error),
                                 exact ? ", true error " +
                                           rounded(record.relative_l2_error) :
                                         ""));
            write_field(solution, record);
          }
        record.total_seconds = elapsed_seconds();
        record.seconds.evaluation += record.total_seconds - start;
        record.peak_memory_bytes = machine.peak_memory();
        report.summary.runs.push_back(record);
      }

      void
      write_field(const Solution<dim> &solution, RunRecord &record)
      {
        const WaveField<dim> &field = *solution.field;
        if (!output.probes.empty())
          record.probes =
            probes.add(report.summary.runs.size(), angular_frequency, field);
        if (output.far_field_angles > 0)
          write(add_file(record, "far-field", ".csv"),
                far_field_table(field, output.far_field_angles));
        if (output.vtu &&
            !write_vtu(field,
                       solution.discretization->subdomains,
                       {output.samples_per_wavelength,
                        settings.mesh.is_box() ? 1U : 2U,
                        angular_frequency},
                       output.directory / add_file(record, "field", ".vtu")))
          report.warn("the VTU has fewer samples per wavelength than asked "
                      "for, to stay near 1e7 points on each rank");
        if (!output.png)
          return;

        const Picture<dim> picture(field,
                                   {output.slice_axis,
                                    output.slice_position,
                                    output.samples_per_wavelength});
        if (picture.is_coarse)
          report.warn("the picture has less than half the samples per "
                      "wavelength that were asked for, to stay at 4000 pixels");
        const std::string subtitle = ",  w = " + rounded(angular_frequency, 5);
        picture.write(output.directory / add_file(record, "field", ".png"),
                      "Re u" + subtitle);
        if (field.background_wave() &&
            settings.exact_solution == ExactSolution::none)
          picture.write(output.directory /
                          add_file(record, "scattered", ".png"),
                        "Re u scattered" + subtitle,
                        field.background_wave());
      }

      const Settings &settings;
      const Settings::Output &output;
      const Machine &machine;
      Report &report;
      Problem<dim> problem;
      ProbeTable<dim> probes;
      double angular_frequency = 0;
      bool has_started = false;
    };
  } // namespace


  void
  run(const Settings &settings, const Machine &machine, Report &report)
  {
    report.summary.dimension = settings.dimension;
    if (settings.dimension == 2)
      Sweep<2>(settings, machine, report).run();
    else
      Sweep<3>(settings, machine, report).run();
  }
} // namespace dealpw::driver
