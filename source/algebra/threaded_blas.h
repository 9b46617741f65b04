// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_threaded_blas_h
#define dealpw_algebra_threaded_blas_h

namespace dealpw::internal
{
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
