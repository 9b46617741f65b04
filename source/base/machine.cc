// SPDX-License-Identifier: LGPL-2.1-or-later

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <string>
#include <thread>

#include "base/machine.h"

namespace dealpw::internal
{
  namespace
  {
    double
    node_memory()
    {
      double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                     static_cast<double>(sysconf(_SC_PAGESIZE));

      // Lines are "0::/path" for cgroup v2 and "4:memory:/path" for v1. Every
      // group up to the root may set a limit.
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
        {
          const bool unified = line.rfind("0::", 0) == 0;
          if (!unified && line.find(":memory:") == std::string::npos)
            continue;
          const std::filesystem::path root =
            unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
          for (std::filesystem::path group = line.substr(line.find(":/") + 2);;
               group = group.parent_path())
            {
              std::ifstream file(
                root / group /
                (unified ? "memory.max" : "memory.limit_in_bytes"));
              if (double limit = 0; file >> limit)
                bytes = std::min(bytes, limit);
              if (!group.has_relative_path())
                break;
            }
        }
      return bytes;
    }


    unsigned int
    share_of_cores(MPI_Comm node, const int n_ranks)
    {
#ifdef __linux__
      cpu_set_t own;
      CPU_ZERO(&own);
      sched_getaffinity(0, sizeof own, &own);
      cpu_set_t all = own;
      MPI_Allreduce(&own, &all, sizeof own, MPI_BYTE, MPI_BOR, node);
      return std::max(1, std::min(CPU_COUNT(&own), CPU_COUNT(&all) / n_ranks));
#else
      static_cast<void>(node);
      return std::max(1U, std::thread::hardware_concurrency() / n_ranks);
#endif
    }
  } // namespace


  Machine::Machine(MPI_Comm communicator)
    : communicator(communicator)
  {
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &n_ranks);

    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(
      communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    int ranks_on_node = 1;
    MPI_Comm_size(node, &ranks_on_node);
    n_cores = share_of_cores(node, ranks_on_node);
    MPI_Comm_free(&node);

    const double share = node_memory() / ranks_on_node;
    MPI_Allreduce(&share, &memory, 1, MPI_DOUBLE, MPI_SUM, communicator);
  }


  double
  Machine::peak_memory() const
  {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    const double bytes_per_unit = 1;
#else
    const double bytes_per_unit = 1024;
#endif
    const double own = bytes_per_unit * static_cast<double>(usage.ru_maxrss);
    double sum = 0;
    MPI_Allreduce(&own, &sum, 1, MPI_DOUBLE, MPI_SUM, communicator);
    return sum;
  }


  double
  elapsed_seconds()
  {
    using Clock = std::chrono::steady_clock;
    static const Clock::time_point start = Clock::now();
    return std::chrono::duration<double>(Clock::now() - start).count();
  }
} // namespace dealpw::internal
