// SPDX-License-Identifier: LGPL-2.1-or-later

#include "before_libraries.h"

#ifdef __linux__
#  include <dealpw/environment.h>

#  include <sys/auxv.h>
#  include <sys/mman.h>
#  include <sys/resource.h>
#  include <unistd.h>

#  include <string_view>
#  include <vector>


namespace dealpw::driver
{
  void
  fit_blas_to_memory_cap(int /*argc*/,
                         char **const argv,
                         char **const environment)
  {
    bool has_cap = false;
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
      if (rlimit limit{}; getrlimit(resource, &limit) == 0)
        has_cap |= limit.rlim_cur != RLIM_INFINITY;
    if (!has_cap)
      return;

    const auto has = [&](const std::string_view start) {
      for (char **entry = environment; *entry != nullptr; ++entry)
        if (std::string_view(*entry).substr(0, start.size()) == start)
          return true;
      return false;
    };
    const auto bytes = static_cast<std::size_t>(Environment::bytes_per_thread);
    void *const room = mmap(nullptr,
                            bytes,
                            PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS,
                            -1,
                            0);
    if (room == MAP_FAILED)
      {
        constexpr std::string_view message =
          "dealpw: error: the limit on memory (ulimit -v or -d) leaves "
          "OpenBLAS no room for its buffers; raise it\n";
        if (!has("OMPI_COMM_WORLD_RANK=") || has("OMPI_COMM_WORLD_RANK=0"))
          [[maybe_unused]]
          const auto count =
            write(STDERR_FILENO, message.data(), message.size());
        _exit(1);
      }
    munmap(room, bytes);
    if (has("OPENBLAS_NUM_THREADS="))
      return;

    std::vector<char *> entries{const_cast<char *>("OPENBLAS_NUM_THREADS=1")};
    for (char **entry = environment; entries.back() != nullptr; ++entry)
      entries.push_back(*entry);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes an address.
    execve(reinterpret_cast<const char *>(getauxval(AT_EXECFN)),
           argv,
           entries.data());
  }
} // namespace dealpw::driver
#endif
