// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_page_pool_h
#define dealpw_algebra_page_pool_h

#include <cstddef>
#include <memory>

namespace dealpw::internal
{
  class Pool;

  struct PoolDeleter
  {
    std::size_t bytes = 0;
    Pool *pool = nullptr;

    void
    operator()(void *pointer) const noexcept;
  };

  /**
   * Memory from huge pages that is reused before it goes back to the system.
   * The set-up allocates and frees many matrices of about a megabyte, which
   * with malloc causes six times as many page faults.
   *
   * These are medians of five runs of example-3.prm with 128 x 128 cells and 14
   * directions, on two threads of a shared AMD EPYC whose kernel gives huge
   * pages on request:
   *
   * @verbatim
   *                                       CPU seconds   peak MiB
   *   this pool                               6.2         780
   *   glibc 2.36                              7.1         777
   *   jemalloc 5.3                            7.7         842
   *   jemalloc with thp:always             6.1 to 16      865
   *   mimalloc 2.0                           10.4         837
   *   mimalloc with large pages               6.0         888
   * @endverbatim
   *
   * Either library matches the pool only with huge pages switched on, and then
   * needs 11 to 14% more memory. The pool also needs no further dependency, and
   * leaves the choice of malloc to the program that links dealpw.
   */
  void *
  pool_allocate(std::size_t bytes, PoolDeleter &deleter);

  template <typename T>
  using PoolArray = std::unique_ptr<T[], PoolDeleter>;

  /** An array whose entries are not initialized. */
  template <typename T>
  PoolArray<T>
  make_pool_array(const std::size_t size)
  {
    PoolDeleter deleter;
    void *const start = pool_allocate(size * sizeof(T), deleter);
    return {static_cast<T *>(start), deleter};
  }
} // namespace dealpw::internal

#endif
