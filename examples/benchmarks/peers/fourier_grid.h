// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_fourier_grid_h
#define dealpw_benchmarks_fourier_grid_h

#include <fftw3.h>

#include <complex>
#include <functional>
#include <memory>
#include <type_traits>
#include <vector>

#include "parallel/threads.h"

namespace dealpw::peers
{
  /** Values on a periodic grid, with FFTW's transforms in place. */
  template <typename Real>
  class FourierGrid
  {
  public:
    using Value = std::complex<Real>;

    /** The last axis runs fastest. The values start undefined. */
    explicit FourierGrid(const std::vector<int> &counts)
    {
      for (const int count : counts)
        size *= count;
      storage = {fftw_malloc(size * sizeof(Value)), fftw_free};
      if (!storage)
        throw std::bad_alloc();
      values = static_cast<Value *>(storage.get());
      if constexpr (std::is_same_v<Real, float>)
        {
          fftwf_init_threads();
          fftwf_plan_with_nthreads(internal::n_threads());
          plan<fftwf_complex>(counts,
                              fftwf_plan_dft,
                              fftwf_execute,
                              fftwf_destroy_plan);
        }
      else
        {
          fftw_init_threads();
          fftw_plan_with_nthreads(internal::n_threads());
          plan<fftw_complex>(counts,
                             fftw_plan_dft,
                             fftw_execute,
                             fftw_destroy_plan);
        }
    }

    std::size_t size = 1;
    Value *values = nullptr;

    /** Both together multiply the values by `size`. */
    std::function<void()> forward;
    std::function<void()> backward;

  private:
    template <typename Entry, typename Make, typename Plan>
    void
    plan(const std::vector<int> &counts,
         const Make make,
         void (*const execute)(Plan *),
         void (*const destroy)(Plan *))
    {
      auto *const data = static_cast<Entry *>(storage.get());
      for (const int sign : {FFTW_FORWARD, FFTW_BACKWARD})
        {
          const std::shared_ptr<Plan> made(
            make(counts.size(), counts.data(), data, data, sign, FFTW_MEASURE),
            destroy);
          (sign == FFTW_FORWARD ? forward : backward) = [=] {
            execute(made.get());
          };
        }
    }

    std::shared_ptr<void> storage;
  };
} // namespace dealpw::peers

#endif
