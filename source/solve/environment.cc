// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/multithread_info.h>

#include <dealpw/collective.h>
#include <dealpw/environment.h>
#include <dealpw/exceptions.h>

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <iostream>

#include "algebra/openblas.h"
#include "base/machine.h"
#include "base/text.h"
#include "parallel/threads.h"

namespace dealpw
{
  using namespace dealpw::internal;

  namespace
  {
    /** From the launcher's variables; empty without a launcher. */
    std::optional<double>
    launched_rank()
    {
      for (const char *const name :
           {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"})
        if (const char *const rank = std::getenv(name))
          return to_number(rank);
      return {};
    }


    /** Unless it is told otherwise, mpirun binds each of one or two ranks to
     * one core, and leaves the rest idle. */
    void
    undo_default_binding()
    {
#ifdef __linux__
      const char *const n_ranks = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
      cpu_set_t own;
      cpu_set_t launcher;
      if (n_ranks == nullptr || sched_getaffinity(0, sizeof own, &own) != 0 ||
          sched_getaffinity(getppid(), sizeof launcher, &launcher) != 0 ||
          CPU_COUNT(&launcher) <
            2 * to_number(n_ranks).value_or(1) * CPU_COUNT(&own))
        return;

      // Open MPI 4 passes a user's choice on in the environment, and 5 does
      // not.
      std::string request = read_bytes(join("/proc/", getppid(), "/cmdline"));
      for (char **entry = environ; *entry != nullptr; ++entry)
        if (const std::string variable = *entry;
            variable.find("_MCA_") != std::string::npos)
          request += variable.substr(0, variable.find('='));
      for (const char *const word : {"bind-to",
                                     "map-by",
                                     "cpu-set",
                                     "cpu-list",
                                     "rankfile",
                                     "binding_policy",
                                     "cpu_list",
                                     "cpu_set"})
        if (request.find(word) != std::string::npos)
          return;
      sched_setaffinity(0, sizeof launcher, &launcher);
#endif
    }


    // Without mpirun, Open MPI would start a daemon that nothing here needs.
    // Runs without one all get the same scratch folder, and delete it under
    // each other.
    std::filesystem::path
    prepare_run_without_launcher()
    {
      std::error_code error;
      auto scratch = std::filesystem::temp_directory_path(error) /
                     join("dealpw-mpi-", getpid());
      if (error)
        return {};
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_orte_top_session_dir", scratch.c_str(), 0);
      return scratch;
    }
  } // namespace


  Environment::Environment(char **argv)
  {
    static_assert(bytes_per_thread == bytes_of_blas_thread);
    elapsed_seconds();
    try
      {
        select_blas_kernels();
        reserve_blas_buffers(1);
      }
    catch (const std::exception &error)
      {
        // OpenBLAS's own threads may be waiting for memory already, and a
        // normal exit would wait for them.
        if (launched_rank().value_or(0) == 0)
          std::cerr << "dealpw: error: " << error.what() << std::endl;
        std::_Exit(1);
      }
    const std::filesystem::path scratch =
      launched_rank() ? "" : prepare_run_without_launcher();
    undo_default_binding();

    // PETSc, which deal.II starts, must not take the options for its own.
    int argc = 1;
    mpi.emplace(argc, argv, 1);

    // One rank needs nothing in it, and so no signal can leave it behind.
    if (std::error_code ignored; !scratch.empty())
      std::filesystem::remove_all(scratch, ignored);

    const Machine machine(MPI_COMM_WORLD);
    try
      {
        fail_together(MPI_COMM_WORLD, [&] {
          // Under a cap on the address space, further threads may take a
          // quarter of it.
          const double affordable =
            1 + free_address_space() / 4 / bytes_per_thread;
          in_context("DEAL_II_NUM_THREADS", [&] {
            dealii::MultithreadInfo::set_thread_limit(static_cast<unsigned int>(
              std::min<double>(machine.n_cores, affordable)));
          });
          reserve_blas_buffers(n_threads());
        });
      }
    catch (const Error &error)
      {
        if (machine.rank == 0)
          std::cerr << "dealpw: error: " << error.what() << std::endl;
        mpi.reset();
        std::exit(1);
      }
  }
} // namespace dealpw
