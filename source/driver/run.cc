// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "driver/results.h"
#include "driver/run.h"
#include "io/meshes/named_bodies.h"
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
        try
          {
            for (std::size_t f = 0; f < settings.angular_frequencies.size();
                 ++f)
              solve_frequency(f);
            results->finish();
          }
        catch (const std::exception &error)
          {
            if (results)
              results->abandon(cause_of(error));
            throw;
          }
        report.progress("done",
                        "results in " + settings.output.directory.string());
      }

      void
      start() override
      {
        if (std::exchange(has_started, true))
          return;
        const Geometry<dim> &geometry = problem->geometry;
        for (const auto &warnings : {settings.warnings, geometry.warnings})
          for (const std::string &warning : warnings)
            report.warn(warning);
        if (!settings.output.boundaries.empty() &&
            !problem->regions.gives_power)
          report.warn("the powers are left out, as they depend on the density; "
                      "set Medium/Density");
        for (const auto &notes :
             {settings.notes,
              geometry.notes,
              geometry.bodies ? geometry.bodies->bodies->repairs() :
                                std::vector<std::string>()})
          for (const std::string &note : notes)
            report.progress("note", note);
        results->begin(*problem);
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
      solve_frequency(const std::size_t index)
      {
        angular_frequency = settings.angular_frequencies[index];
        if (index == 0 || settings.at_frequency)
          {
            problem.reset();
            fail_together(machine.communicator, [&] {
              if (settings.at_frequency)
                current = settings.at_frequency(index);
              problem.emplace(settings.at_frequency ? current : settings,
                              machine);
            });
          }
        if (index == 0)
          results.emplace(settings, machine, report);
        report.progress("frequency", frequency());
        const Task<dim> task = problem->task(angular_frequency);
        if (index == 0 && task.make_grid && !settings.mesh.cells.empty())
          report.progress("note",
                          "the medium is constant on the given cells, and face "
                          "modes join them into larger ones");
        solve_task<dim>({task, problem->request, machine, *this},
                        [&](const Solution<dim> &solution) {
                          start();
                          results->add_run(*problem,
                                           angular_frequency,
                                           solution);
                        });
        start();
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
