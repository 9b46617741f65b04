// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/config.h>
#include <dealpw/environment.h>
#include <dealpw/exceptions.h>

#include <chrono>
#include <iostream>
#include <sstream>
#include <thread>

#include "before_libraries.h"
#include "command_line.h"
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


    ExitStatus
    execute(const std::vector<std::string> &arguments, const bool prints)
    {
      std::optional<ParameterFile> file;
      std::ostringstream answer;
      fail_together(MPI_COMM_WORLD, [&] {
        const CommandLine command(arguments);
        if (command.help)
          answer << CommandLine::usage();
        else if (command.version)
          answer << "dealpw " DEALPW_VERSION
                    " (deal.II " DEAL_II_PACKAGE_VERSION ")\n";
        else if (command.print_parameters)
          ParameterFile::print(command.file, command.overrides, answer);
        else
          file.emplace(command.file, command.overrides);
      });
      if (prints)
        std::cout << answer.str() << std::flush;
      return !file || run(*file) ? solved : not_solved;
    }


    /**
     * Whether all ranks call this within ten seconds. Those that get an Error
     * together do. After one that struck a single rank, the others wait for it
     * in some other call.
     */
    bool
    all_ranks_arrive(const MPI_Comm spare)
    {
      MPI_Request barrier = MPI_REQUEST_NULL;
      MPI_Ibarrier(spare, &barrier);
      int has_arrived = 0;
      for (const double start = MPI_Wtime();
           has_arrived == 0 && MPI_Wtime() < start + 10;)
        {
          std::this_thread::sleep_for(std::chrono::milliseconds(1));
          MPI_Test(&barrier, &has_arrived, MPI_STATUS_IGNORE);
        }
      return has_arrived != 0;
    }


    ExitStatus
    execute_and_explain(const std::vector<std::string> &arguments)
    {
      const bool is_first =
        dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
      const auto explain = [](const std::string &cause) {
        std::cerr << "dealpw: error: " + cause + '\n';
      };
      MPI_Comm spare = MPI_COMM_NULL;
      MPI_Comm_dup(MPI_COMM_WORLD, &spare);
      try
        {
          return execute(arguments, is_first);
        }
      catch (const Error &error)
        {
          const bool is_collective = all_ranks_arrive(spare);
          if (is_first || !is_collective)
            explain(error.what());
          if (is_collective)
            return bad_input;
        }
      catch (const std::bad_alloc &)
        {
          explain(
            "out of memory; take fewer cells or directions, or more nodes");
        }
      catch (const std::exception &exception)
        {
          explain(exception.what());
        }
      if (dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
        MPI_Abort(MPI_COMM_WORLD, not_solved);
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
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    const dealpw::Environment environment(argv);
    return dealpw::driver::execute_and_explain(arguments);
  }
catch (const std::exception &exception)
  {
    std::cerr << "dealpw: error: " << exception.what() << '\n';
    return 1;
  }
