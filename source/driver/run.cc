// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/result_writer.h>
#include <dealpw/simulation.h>

#include <chrono>
#include <cstring>
#include <iomanip>
#include <iostream>
#include <sstream>

#include "run.h"
#include "stop_signals.h"

namespace dealpw::driver
{
  namespace
  {
    const auto start_of_program = std::chrono::steady_clock::now();

    template <int dim>
    class Sweep final : public Observer
    {
    public:
      explicit Sweep(const ParameterFile &file)
        : file(file)
        , frequencies(file.angular_frequencies())
      {
      }

      bool
      run()
      try
        {
          for (std::size_t index = 0; index < frequencies.size(); ++index)
            solve_frequency(index);
          results->finish();
          return !has_failed;
        }
      catch (const std::exception &error)
        {
          if (results)
            results->abandon(error.what());
          throw;
        }

      void
      start() override
      {
        if (std::exchange(has_started, true))
          return;
        for (const std::string &warning : input.warnings)
          show("warning", warning, results->add_warning(warning));
        for (const std::string &note : input.notes)
          progress("note", note);
        results->begin(input);
      }

      void
      progress(const std::string &phase, const std::string &text) override
      {
        const std::chrono::duration<double> time =
          std::chrono::steady_clock::now() - start_of_program;
        if (prints)
          std::cout << std::fixed << std::setprecision(2) << std::right
                    << std::setw(8) << time.count() << " s  " << std::left
                    << std::setw(11) << phase << text << std::endl;
      }

      void
      warn(const std::string &message) override
      {
        if (!results)
          return input.warnings.push_back(message);
        const std::string located = frequencies.size() == 1 ?
                                      message :
                                      "at " + frequency + ", " + message;
        show("warning", located, results->add_warning(located));
      }

    private:
      void
      show(const std::string &kind,
           const std::string &message,
           const bool is_new) const
      {
        if (is_new && prints)
          std::cerr << "dealpw: " + kind + ": " + message + '\n';
      }

      void
      solve_frequency(const std::size_t index)
      {
        if (index == 0 || file.depends_on_frequency())
          {
            simulation.reset();
            fail_together(MPI_COMM_WORLD,
                          [&] { input = file.read<dim>(index); });
            simulation.emplace(input.problem, input.options, this);
          }
        if (index == 0)
          open_results();

        const double omega = frequencies[index];
        std::ostringstream text;
        text << omega / (2 * dealii::numbers::PI) << " Hz (angular frequency "
             << omega << ')';
        progress("frequency", frequency = text.str());
        try
          {
            simulation->solve(omega, [&](const Solution<dim> &solution) {
              start();
              results->add(input, omega, solution);
            });
          }
        catch (const SolverFailure &failure)
          {
            const std::string message =
              "at " + frequency + ": " + failure.what();
            show("failed", message, results->add_failure(message));
            has_failed = true;
          }
      }

      void
      open_results()
      {
        // A sweep must not find at its end that it is too large.
        if (frequencies.size() > 1 && !file.depends_on_frequency())
          simulation->offers(
            *std::max_element(frequencies.begin(), frequencies.end()));
        results.emplace(file, *this);
        if (prints)
          signals.emplace([this](const int number) {
            results->abandon("the program was stopped by signal " +
                             std::to_string(number) + " (" + strsignal(number) +
                             ')');
          });
      }

      const ParameterFile &file;
      const std::vector<double> &frequencies;
      const bool prints =
        dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
      Input<dim> input;
      std::optional<Simulation<dim>> simulation;
      std::optional<ResultWriter<dim>> results;
      std::optional<StopSignals> signals;

      /** The present one, in words. */
      std::string frequency;
      bool has_started = false;
      bool has_failed = false;
    };
  } // namespace


  bool
  run(const ParameterFile &file)
  {
    return file.dimension() == 2 ? Sweep<2>(file).run() : Sweep<3>(file).run();
  }
} // namespace dealpw::driver
