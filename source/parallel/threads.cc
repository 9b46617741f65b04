// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>
#include <deal.II/base/thread_management.h>

#include <atomic>
#include <exception>
#include <mutex>

#include "algebra/blas.h"
#include "algebra/openblas.h"
#include "base/compat.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  namespace
  {
    /** Call `worker`, which must not throw, on up to `n` threads at once. */
    void
    run_workers(const unsigned int n, const std::function<void()> &worker)
    {
      if (n <= 1)
        worker();
      else if (compat::subranges_use_threads)
        dealii::parallel::apply_to_subranges(
          0U,
          n,
          [&](unsigned int /*begin*/, unsigned int /*end*/) { worker(); },
          1);
      else
        {
          dealii::Threads::TaskGroup<void> others;
          for (unsigned int i = 1; i < n; ++i)
            others += dealii::Threads::new_task(worker);
          worker();
          others.join_all();
        }
    }
  } // namespace


  unsigned int
  n_threads()
  {
    return is_blas_thread_safe() ? dealii::MultithreadInfo::n_threads() : 1;
  }


  void
  parallel_for(const std::size_t n,
               const std::function<void(std::size_t)> &work)
  {
    const SerialBlas serial_blas;
    std::atomic<std::size_t> next = 0;

    // No exception may leave a worker: deal.II 9.8 would discard it.
    std::mutex failure_mutex;
    std::exception_ptr failure;
    std::size_t failed_index = n;

    run_workers(std::min<std::size_t>(n, n_threads()), [&] {
      const SerialBlas serial_blas_on_this_thread;
      for (std::size_t i = next++; i < n; i = next++)
        try
          {
            work(i);
          }
        catch (...)
          {
            next = n;
            const std::lock_guard lock(failure_mutex);
            if (i < failed_index)
              {
                failed_index = i;
                failure = std::current_exception();
              }
          }
    });
    if (failure)
      std::rethrow_exception(failure);
  }


  void
  parallel_ranges(const std::size_t n,
                  const std::function<void(std::size_t, std::size_t)> &work)
  {
    const std::size_t n_ranges =
      std::min<std::size_t>(n, n_threads() == 1 ? 1 : 4 * n_threads());
    parallel_for(n_ranges, [&](const std::size_t i) {
      work(n * i / n_ranges, n * (i + 1) / n_ranges);
    });
  }
} // namespace dealpw::internal
