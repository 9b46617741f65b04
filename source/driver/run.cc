// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "driver/results.h"
#include "driver/run.h"
#include "mesh/surfaces/named_bodies.h"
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
        , machine(machine)
        , report(report)
      {
      }

      void
      run()
      {
        const std::vector<double> &frequencies = settings.angular_frequencies;
        for (std::size_t f = 0; f < frequencies.size(); ++f)
          {
            angular_frequency = frequencies[f];
            if (f == 0 || settings.at_frequency)
              pose_problem(f);
            if (f == 0)
              results.emplace(settings, machine, report);
            report.progress("frequency", frequency());
            const Task<dim> task = problem->task(angular_frequency);
            solve_task<dim>({task, problem->settings.request, machine, *this},
                            [&](const Solution<dim> &solution) {
                              publish(solution);
                            });

            report.summary.complete = f + 1 == frequencies.size();
            if (report.summary.complete)
              results->write_plots();
            results->write_tables();
          }
        report.progress("done",
                        "results in " + settings.output.directory.string());
      }

      void
      start() override
      {
        if (std::exchange(has_started, true))
          return;
        results->retire_old_summary();
        if (const auto &named = std::get<dim - 2>(settings.mesh.bodies))
          for (const std::string &repair : named->bodies->repairs())
            report.warn(repair);
        if (settings.mesh.is_box())
          show_medium(problem->settings.mesh.box);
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
      pose_problem(const std::size_t frequency_index)
      {
        problem.reset();
        if (settings.at_frequency)
          fail_together(machine.communicator, [&] {
            current = settings.at_frequency(frequency_index);
          });
        problem.emplace(settings.at_frequency ? current : settings, machine);
      }

      void
      show_medium(const Box &mesh)
      {
        if (!std::exchange(has_shown_medium, true))
          results->show_medium(mesh);
      }

      void
      publish(const Solution<dim> &solution)
      {
        // Only the finished domain knows how far a curved mesh reaches.
        if (solution.discretization)
          show_medium(solution.discretization->medium.domain->box);
        results->add_run(*problem, angular_frequency, solution);
      }

      const Settings &settings;
      const Machine &machine;
      Report &report;

      /** Only if they depend on the frequency. */
      Settings current;

      std::optional<Problem<dim>> problem;
      std::optional<Results<dim>> results;
      double angular_frequency = 0;
      bool has_started = false;
      bool has_shown_medium = false;
    };
  } // namespace


  void
  run(const Settings &settings, const Machine &machine, Report &report)
  {
    report.summary.dimension = settings.dimension;
    report.summary.boundary_names = settings.output.boundaries;
    if (settings.dimension == 2)
      Sweep<2>(settings, machine, report).run();
    else
      Sweep<3>(settings, machine, report).run();
  }
} // namespace dealpw::driver
