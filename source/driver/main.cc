#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <dealpw/collective.h>
#include <dealpw/config.h>
#include <dealpw/exceptions.h>

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <iostream>

#include "command_line.h"
#include "parameters.h"
#include "run.h"

namespace dealpw::driver
{
  namespace
  {
    enum ExitStatus
    {
      solved = 0,
      bad_input = 1,
      not_solved = 2
    };


    // Without mpirun, Open MPI would start a daemon that nothing here needs.
    // Runs without one all get the same scratch folder, and delete it under
    // each other.
    void
    prepare_run_without_launcher()
    {
      for (const char *const name :
           {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"})
        if (std::getenv(name) != nullptr)
          return;
      std::error_code error;
      const auto scratch = std::filesystem::temp_directory_path(error) /
                           join("dealpw-mpi-", getpid());
      if (error)
        return;
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_orte_top_session_dir", scratch.c_str(), 0);
    }


    // Returns the settings if there is something to solve.
    std::optional<Settings>
    read_command(const std::vector<std::string> &arguments, std::ostream &out)
    {
      const CommandLine command(arguments);
      if (command.help)
        out << CommandLine::usage();
      else if (command.version)
        out << "dealpw " DEALPW_VERSION " (deal.II " DEAL_II_PACKAGE_VERSION
               ")\n";
      else if (command.print_parameters)
        Parameters(command.file, command.overrides).print(out);
      else
        return make_settings(Parameters(command.file, command.overrides));
      return {};
    }


    ExitStatus
    execute(const std::vector<std::string> &arguments, const Machine &machine)
    {
      std::optional<Settings> settings;
      std::ostringstream answer;
      fail_together(machine.communicator, [&] {
        in_context("DEAL_II_NUM_THREADS", [&] {
          dealii::MultithreadInfo::set_thread_limit(machine.n_cores);
        });
        settings = read_command(arguments, answer);
      });
      if (machine.rank == 0)
        std::cout << answer.str() << std::flush;
      if (!settings)
        return solved;

      Report report(machine);
      report.summary.threads = dealii::MultithreadInfo::n_threads();
      run(*settings, machine, report);
      return report.summary.failures.empty() ? solved : not_solved;
    }


    // Errors reach all ranks together. Anything else may have struck one alone,
    // and the others would wait for it.
    ExitStatus
    execute_and_explain(const std::vector<std::string> &arguments)
    {
      const Machine machine(MPI_COMM_WORLD);
      try
        {
          return execute(arguments, machine);
        }
      catch (const Error &error)
        {
          if (machine.rank == 0)
            std::cerr << join("dealpw: error: ", error.what(), '\n');
          return dynamic_cast<const SolverFailure *>(&error) != nullptr ?
                   not_solved :
                   bad_input;
        }
      catch (const std::bad_alloc &)
        {
          std::cerr << "dealpw: error: out of memory; take fewer cells or "
                       "directions, or more nodes\n";
        }
      catch (const std::exception &exception)
        {
          std::cerr << join("dealpw: error: ", exception.what(), '\n');
        }
      if (machine.n_ranks > 1)
        MPI_Abort(machine.communicator, not_solved);
      return not_solved;
    }
  } // namespace
} // namespace dealpw::driver


int
main(int argc, char **argv)
try
  {
    dealpw::driver::elapsed_seconds();
    const std::vector<std::string> arguments(argv + 1, argv + argc);

    dealpw::driver::prepare_run_without_launcher();

    // PETSc, which deal.II starts, must not take the options for its own.
    argc = 1;
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    return dealpw::driver::execute_and_explain(arguments);
  }
catch (const std::exception &exception)
  {
    std::cerr << "dealpw: error: " << exception.what() << '\n';
    return 1;
  }
