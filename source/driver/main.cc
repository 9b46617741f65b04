// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/mpi.h>

#include <dealpw/collective.h>
#include <dealpw/config.h>
#include <dealpw/exceptions.h>

#include <chrono>
#include <filesystem>
#include <iostream>
#include <thread>

#include "algebra/openblas.h"
#include "driver/before_libraries.h"
#include "driver/command_line.h"
#include "driver/run.h"
#include "driver/startup.h"
#include "io/parameters/parameters.h"
#include "parallel/threads.h"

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
        start_threads(machine.n_cores);
        settings = read_command(arguments, answer);
      });
      if (machine.rank == 0)
        std::cout << answer.str() << std::flush;
      if (!settings)
        return solved;

      Report report(machine);
      report.summary.threads = n_threads();
      if (!is_blas_thread_safe() && machine.n_cores > 1)
        report.progress("note",
                        "this build of OpenBLAS is not safe in threads, so "
                        "each rank has only one");
      if (const std::string advice = advice_on_blas_kernels(); !advice.empty())
        report.warn(advice);
      run(*settings, machine, report);
      return report.summary.failures.empty() ? solved : not_solved;
    }


    /** Whether all ranks call this within a few seconds. Those that get an
     * Error together do; after one that struck a single rank, the others wait
     * for it in some other call. */
    bool
    all_ranks_arrive(const MPI_Comm spare)
    {
      MPI_Request barrier = MPI_REQUEST_NULL;
      MPI_Ibarrier(spare, &barrier);
      int has_arrived = 0;
      for (const double start = elapsed_seconds();
           has_arrived == 0 && elapsed_seconds() < start + 10;)
        {
          std::this_thread::sleep_for(std::chrono::milliseconds(1));
          MPI_Test(&barrier, &has_arrived, MPI_STATUS_IGNORE);
        }
      return has_arrived != 0;
    }


    ExitStatus
    execute_and_explain(const std::vector<std::string> &arguments)
    {
      const Machine machine(MPI_COMM_WORLD);
      MPI_Comm spare = MPI_COMM_NULL;
      MPI_Comm_dup(MPI_COMM_WORLD, &spare);
      try
        {
          return execute(arguments, machine);
        }
      catch (const Error &error)
        {
          const bool is_collective = all_ranks_arrive(spare);
          if (machine.rank == 0 || !is_collective)
            std::cerr << join("dealpw: error: ", error.what(), '\n');
          if (is_collective)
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


#ifdef __linux__
// The loader calls this before it initializes any shared library.
[[gnu::used,
  gnu::section(".preinit_array")]] static const auto before_libraries =
  &dealpw::driver::fit_blas_to_memory_cap;
#endif


int
main(int argc, char **argv)
try
  {
    dealpw::driver::elapsed_seconds();
    const std::vector<std::string> arguments(argv + 1, argv + argc);

    const std::filesystem::path scratch = dealpw::driver::prepare_process();

    // PETSc, which deal.II starts, must not take the options for its own.
    argc = 1;
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

    // One rank needs nothing in it, and so no signal can leave it behind.
    if (std::error_code ignored; !scratch.empty())
      std::filesystem::remove_all(scratch, ignored);
    return dealpw::driver::execute_and_explain(arguments);
  }
catch (const std::exception &exception)
  {
    std::cerr << "dealpw: error: " << exception.what() << '\n';
    return 1;
  }
