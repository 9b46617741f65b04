// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_parallel_threads_h
#define dealpw_parallel_threads_h

#include <cstddef>
#include <functional>

namespace dealpw::internal
{
  /** deal.II's limit on this rank's threads, or 1 if BLAS is not safe in
   * threads. */
  unsigned int
  n_threads();

  /** Cover [0, n) with calls of work(begin, end) on deal.II's threads. */
  void
  parallel_ranges(std::size_t n,
                  const std::function<void(std::size_t, std::size_t)> &work);

  /**
   * Call work(i) for each i below n, in any order and on any thread. If calls
   * throw, the rest may be skipped. The caller then gets the exception of the
   * least i, as from a plain loop, after all running calls have ended.
   */
  void
  parallel_for(std::size_t n, const std::function<void(std::size_t)> &work);
} // namespace dealpw::internal

#endif
