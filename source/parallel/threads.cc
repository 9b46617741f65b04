#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <atomic>

#include "algebra/blas.h"
#include "parallel/threads.h"

namespace dealpw::internal
{
  unsigned int
  n_threads()
  {
    return dealii::MultithreadInfo::n_threads();
  }


  void
  parallel_for(const std::size_t n,
               const std::function<void(std::size_t)> &work)
  {
    const SerialBlas serial_blas;
    std::atomic<std::size_t> next = 0;
    const auto worker = [&](unsigned int /*begin*/, unsigned int /*end*/) {
      for (std::size_t i = next++; i < n; i = next++)
        work(i);
    };
    const unsigned int n_workers = std::min<std::size_t>(n, n_threads());
    if (n_workers > 1)
      dealii::parallel::apply_to_subranges(0U, n_workers, worker, 1);
    else
      worker(0, 1);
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
