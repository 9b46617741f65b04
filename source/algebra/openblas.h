// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_openblas_h
#define dealpw_algebra_openblas_h

#include <string>

// What OpenBLAS needs of its callers. With another BLAS, these do nothing.
namespace dealpw::internal
{
  /** False for the serial build, whose buffers have no lock. */
  bool
  is_blas_thread_safe();

  /**
   * Map the buffers for so many calling threads now, and throw an Error if a
   * cap on the address space leaves no room for them. OpenBLAS would otherwise
   * map each at its first use, and retry for ever if that fails.
   */
  void
  reserve_blas_buffers(unsigned int n_threads);

  /** The address space that a thread takes with its stack, heap and buffer. */
  inline constexpr double bytes_of_blas_thread = 210 * 0x1p20;

  /**
   * OpenBLAS falls back on kernels for SSE3 if the processor is newer than it
   * is. Select those for the processor's vectors, unless the user has chosen.
   * No other thread may call BLAS meanwhile.
   */
  void
  select_blas_kernels();

  /** A warning if the kernels are too old for the processor; otherwise empty.
   */
  std::string
  advice_on_blas_kernels();


  /**
   * Inside a SerialBlas, lets OpenBLAS use so many threads while it lives. No
   * other thread may call BLAS meanwhile. Other BLAS libraries are left alone.
   */
  class ThreadedBlas
  {
  public:
    explicit ThreadedBlas(unsigned int n_threads);

    ThreadedBlas(const ThreadedBlas &) = delete;

    ThreadedBlas &
    operator=(const ThreadedBlas &) = delete;

    ~ThreadedBlas();
  };
} // namespace dealpw::internal

#endif
