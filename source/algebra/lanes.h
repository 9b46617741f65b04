// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_lanes_h
#define dealpw_algebra_lanes_h

#include <cstddef>
#include <utility>

// Kernels that are written for whole SIMD registers, called Lanes. The width is
// chosen at run time, whereas deal.II's VectorizedArray has that of the build.
namespace dealpw::internal
{
  template <typename Lanes>
  constexpr std::size_t n_lanes = sizeof(Lanes) / sizeof(double);

  template <typename Lanes, std::size_t... lane>
  [[gnu::always_inline]] inline void
  multiply_by_i(Lanes &values, std::index_sequence<lane...> /*lanes*/)
  {
    values = Lanes{(lane % 2 == 0 ? -1. : 1.)...} * Lanes{values[lane ^ 1]...};
  }


  /** Multiply the complex numbers in a register by i. */
  template <typename Lanes>
  [[gnu::always_inline]] inline void
  multiply_by_i(Lanes &values)
  {
    multiply_by_i(values, std::make_index_sequence<n_lanes<Lanes>>());
  }


#if defined(__x86_64__) && defined(__GNUC__)
#  define DEALPW_HAS_LANES

  template <typename Kernel>
  [[gnu::target("avx512f,fma")]] void
  run_by_eights(Kernel &kernel)
  {
    kernel.template run<double __attribute__((vector_size(64)))>();
  }


  template <typename Kernel>
  [[gnu::target("avx2,fma")]] void
  run_by_fours(Kernel &kernel)
  {
    kernel.template run<double __attribute__((vector_size(32)))>();
  }
#endif


  /** The lanes of the widest register that so many doubles fill: 8, 4, or 0 if
   * the processor has none. */
  inline std::size_t
  lanes_for([[maybe_unused]] const std::size_t count)
  {
#ifdef DEALPW_HAS_LANES
    if (count >= 8 && __builtin_cpu_supports("avx512f"))
      return 8;
    if (count >= 4 && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
      return 4;
#endif
    return 0;
  }


  /** Call kernel.run<Lanes>(), which must be always_inline, for a result of
   * lanes_for() other than 0. */
  template <typename Kernel>
  void
  run_by_lanes([[maybe_unused]] const std::size_t lanes,
               [[maybe_unused]] Kernel &kernel)
  {
#ifdef DEALPW_HAS_LANES
    lanes == 8 ? run_by_eights(kernel) : run_by_fours(kernel);
#endif
  }
} // namespace dealpw::internal

#endif
