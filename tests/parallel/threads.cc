// SPDX-License-Identifier: LGPL-2.1-or-later

// parallel_for() uses the threads, and brings their exceptions to the caller.

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <thread>

#include "checks.h"
#include "parallel/threads.h"

using namespace dealpw;
using namespace dealpw::internal;
using namespace dealpw::tests;

namespace
{
  /** Whether another thread sets the flag within ten seconds. */
  bool
  wait_for(const std::atomic<bool> &flag)
  {
    for (unsigned int i = 0; i < 10000 && !flag; ++i)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return flag;
  }


  void
  fail_at_7(const std::size_t i)
  {
    if (i == 7)
      throw SolverFailure("index 7");
  }


  /** Index 0 waits for index 1, so that these need two threads. */
  void
  check_two_threads()
  {
    std::atomic<bool> started = false;
    bool overlapped = false;
    check_throws("the least index wins", "index 0", [&] {
      parallel_for(2, [&](const std::size_t i) {
        if (i == 0)
          overlapped = wait_for(started);
        started = true;
        throw Error("index " + std::to_string(i));
      });
    });
    check("two calls run at once", overlapped);
  }
} // namespace


int
main(int argc, char **argv)
{
  unsetenv("DEAL_II_NUM_THREADS");
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  for (const unsigned int n : {1, 2})
    {
      dealii::MultithreadInfo::set_thread_limit(n);
      const std::string prefix = "limit " + std::to_string(n) + ", ";

      check_throws<SolverFailure>(prefix + "the type is kept", "index 7", [] {
        parallel_for(100, fail_at_7);
      });
      check_throws(prefix + "nested loops throw", "index 7", [] {
        parallel_ranges(100, [](std::size_t /*begin*/, const std::size_t end) {
          parallel_for(end, fail_at_7);
        });
      });

      std::atomic<std::size_t> sum = 0;
      parallel_for(100, [&](const std::size_t i) { sum += i + 1; });
      check(prefix + "the next loop is complete", sum == 5050);
    }

  check_two_threads();
}
