// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dlfcn.h>

#include <cmath>
#include <cstdlib>
#include <mutex>
#include <set>

#include "algebra/blas.h"
#include "algebra/openblas.h"
#include "base/machine.h"
#include "base/text.h"

namespace dealpw::internal
{
  namespace
  {
    /** Null if the BLAS has no such function. */
    template <typename Function>
    Function *
    blas_function(const char *const name)
    {
      return reinterpret_cast<Function *>(dlsym(RTLD_DEFAULT, name));
    }


    /** OpenBLAS's name for the kernels that it should use, if it uses far
     * slower ones. */
    const char *
    faster_kernels()
    {
#ifdef __x86_64__
      const std::set<std::string> without_avx{
        "katmai", "prescott", "core2", "nehalem", "opteron", "barcelona"};
      if (auto *const name = blas_function<char *()>("openblas_get_corename");
          name != nullptr && without_avx.count(lower_case(name())) > 0 &&
          __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512vl") ? "SkylakeX" : "Haswell";
#endif
      return nullptr;
    }


    /** Holds a library's number of threads at one. */
    class ThreadLimit
    {
    public:
      ThreadLimit(const char *const getter, const char *const setter)
        : get(blas_function<int()>(getter))
        , set(blas_function<void(int)>(setter))
      {
      }

      void
      hold()
      {
        if (depth++ > 0 || get == nullptr || set == nullptr)
          return;
        users_threads = get();
        set(1);
      }

      void
      release()
      {
        if (--depth == 0 && users_threads > 0)
          set(users_threads);
      }

      void
      change(const unsigned int n_threads) const
      {
        if (depth > 0 && users_threads > 0)
          set(static_cast<int>(n_threads));
      }

    private:
      int (*get)();
      void (*set)(int);
      unsigned int depth = 0;
      int users_threads = 0;
    };


    std::mutex openblas_mutex;

    ThreadLimit &
    openblas_limit()
    {
      static ThreadLimit limit("openblas_get_num_threads",
                               "openblas_set_num_threads");
      return limit;
    }


    /** OpenBLAS's OpenMP build obeys this one, and each thread has its own. */
    ThreadLimit &
    openmp_limit()
    {
      thread_local ThreadLimit limit("omp_get_max_threads",
                                     "omp_set_num_threads");
      return limit;
    }
  } // namespace


  // OpenBLAS may change OpenMP's limit, so that is saved first, restored last.
  SerialBlas::SerialBlas()
  {
    openmp_limit().hold();
    const std::lock_guard lock(openblas_mutex);
    openblas_limit().hold();
  }


  SerialBlas::~SerialBlas()
  {
    const std::lock_guard lock(openblas_mutex);
    openblas_limit().release();
    openmp_limit().release();
  }


  ThreadedBlas::ThreadedBlas(const unsigned int n_threads)
  {
    const std::lock_guard lock(openblas_mutex);
    openblas_limit().change(n_threads);
  }


  ThreadedBlas::~ThreadedBlas()
  {
    const std::lock_guard lock(openblas_mutex);
    openblas_limit().change(1);
  }


  bool
  is_blas_thread_safe()
  {
    static auto *const threading =
      blas_function<int()>("openblas_get_parallel");
    return threading == nullptr || threading() != 0;
  }


  void
  reserve_blas_buffers(const unsigned int n_threads)
  {
    auto *const allocate = blas_function<void *(int)>("blas_memory_alloc");
    auto *const release = blas_function<void(void *)>("blas_memory_free");
    static std::mutex mutex;
    static unsigned int n_reserved = 0;
    const std::lock_guard lock(mutex);
    if (allocate == nullptr || release == nullptr || n_threads <= n_reserved ||
        std::isinf(free_address_space()))
      return;
    if (const double missing = (n_threads - n_reserved) * bytes_of_blas_thread -
                               free_address_space();
        missing > 0)
      refuse("the limit on memory (ulimit -v or -d) leaves OpenBLAS no room "
             "for its buffers; raise it by more than ",
             std::lround(missing / 1e6),
             " MB");

    // A buffer that is released stays mapped for the next caller.
    std::vector<void *> buffers(n_threads);
    for (void *&buffer : buffers)
      buffer = allocate(0);
    for (void *const buffer : buffers)
      release(buffer);
    n_reserved = n_threads;
  }


  void
  select_blas_kernels()
  {
    auto *const forget = blas_function<void()>("gotoblas_dynamic_quit");
    auto *const select = blas_function<void()>("gotoblas_dynamic_init");
    if (const char *const name = faster_kernels();
        name != nullptr && forget != nullptr && select != nullptr)
      {
        setenv("OPENBLAS_CORETYPE", name, 0);
        forget();
        select();
      }
  }


  std::string
  advice_on_blas_kernels()
  {
    const char *const name = faster_kernels();
    return name == nullptr ?
             "" :
             join("OpenBLAS uses kernels for an older processor, at about a "
                  "quarter of the speed. Set OPENBLAS_CORETYPE=",
                  name,
                  " in the environment");
  }
} // namespace dealpw::internal
