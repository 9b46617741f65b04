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
   * The set-up makes and drops matrices of about a megabyte all the time, and
   * with malloc the page faults can take as long as the arithmetic.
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
