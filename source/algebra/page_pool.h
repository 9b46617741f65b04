#ifndef dealpw_algebra_page_pool_h
#define dealpw_algebra_page_pool_h

#include <cstddef>
#include <memory>

namespace dealpw::internal
{
  /**
   * Memory from huge pages that is reused before it goes back to the system.
   * The set-up makes and drops matrices of about a megabyte all the time, and
   * with malloc the page faults can take as long as the arithmetic.
   */
  void *
  pool_allocate(std::size_t bytes);

  struct PoolDeleter
  {
    std::size_t bytes = 0;

    void
    operator()(void *pointer) const noexcept;
  };

  template <typename T>
  using PoolArray = std::unique_ptr<T[], PoolDeleter>;

  /** An array whose entries are not initialized. */
  template <typename T>
  PoolArray<T>
  make_pool_array(const std::size_t size)
  {
    const std::size_t bytes = size * sizeof(T);
    return {static_cast<T *>(pool_allocate(bytes)), PoolDeleter{bytes}};
  }
} // namespace dealpw::internal

#endif
