// SPDX-License-Identifier: LGPL-2.1-or-later

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>
#include <thread>
#include <vector>

#include "base/machine.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr double unlimited = std::numeric_limits<double>::infinity();

    /** The folders of this process's control groups, up to the root. Each may
     * set a limit. Version 1 has a tree for each controller. */
    std::vector<std::filesystem::path>
    control_groups(const std::string &controller)
    {
      // Lines are "0::/path" for version 2 and "4:cpu,cpuacct:/path" for 1.
      std::vector<std::filesystem::path> folders;
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
        {
          const std::size_t first = line.find(':') + 1;
          const std::size_t end = line.find(":/", first);
          const std::string tree = line.substr(first, end - first);
          if (end == std::string::npos ||
              (!tree.empty() &&
               (',' + tree + ',').find(',' + controller + ',') ==
                 std::string::npos))
            continue;
          const auto root = std::filesystem::path("/sys/fs/cgroup") / tree;
          for (std::filesystem::path group = line.substr(end + 2);
               group.has_relative_path();
               group = group.parent_path())
            folders.push_back(root / group);
          folders.push_back(root);
        }
      return folders;
    }


    /** The number at a place in a file. "max" and -1 mean that there is no
     * limit. */
    double
    limit_in(const std::filesystem::path &file, const unsigned int place = 0)
    {
      std::ifstream in(file);
      double value = 0;
      for (unsigned int i = 0; i <= place; ++i)
        in >> value;
      return in && value > 0 ? value : unlimited;
    }


    double
    node_memory()
    {
      double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                     static_cast<double>(sysconf(_SC_PAGESIZE));
      for (const std::filesystem::path &group : control_groups("memory"))
        for (const char *const name :
             {"memory.max", "memory.high", "memory.limit_in_bytes"})
          bytes = std::min(bytes, limit_in(group / name));
      return bytes;
    }


    /** How many cores' worth of time the control groups grant. */
    double
    quota_of_cores()
    {
      double cores = unlimited;
      for (const std::filesystem::path &group : control_groups("cpu"))
        for (const auto &[quota, period] :
             {std::pair(limit_in(group / "cpu.max"),
                        limit_in(group / "cpu.max", 1)),
              {limit_in(group / "cpu.cfs_quota_us"),
               limit_in(group / "cpu.cfs_period_us")}})
          if (period < unlimited)
            cores = std::min(cores, std::ceil(quota / period));
      return cores;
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
    n_cores = static_cast<unsigned int>(
      std::clamp<double>(quota_of_cores() / ranks_on_node,
                         1,
                         share_of_cores(node, ranks_on_node)));
    MPI_Comm_free(&node);

    const double share =
      std::min(node_memory() / ranks_on_node, free_address_space());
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
  free_address_space()
  {
    // In /proc/self/statm, the pages of all mappings come first, and those of
    // data sixth.
    double bytes = unlimited;
    for (const auto &[resource, place] :
         {std::pair(RLIMIT_AS, 0), {RLIMIT_DATA, 5}})
      if (rlimit limit{};
          getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        {
          const double pages = limit_in("/proc/self/statm", place);
          const double used =
            pages < unlimited ?
              pages * static_cast<double>(sysconf(_SC_PAGESIZE)) :
              0;
          bytes =
            std::min(bytes,
                     std::max(0., static_cast<double>(limit.rlim_cur) - used));
        }
    return bytes;
  }


  double
  memory_of_process()
  {
    return std::min(node_memory(), free_address_space());
  }


  double
  elapsed_seconds()
  {
    using Clock = std::chrono::steady_clock;
    static const Clock::time_point start = Clock::now();
    return std::chrono::duration<double>(Clock::now() - start).count();
  }
} // namespace dealpw::internal
