// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_waves_green_sums_h
#define dealpw_problem_waves_green_sums_h

#include <array>
#include <complex>
#include <vector>

namespace dealpw::internal
{
  /** Some poles of Green's function, laid out for SIMD instructions. */
  struct PoleBatch
  {
    static constexpr std::size_t width = 32;

    struct Numbers
    {
      std::array<double, width> re;
      std::array<double, width> im;
    };

    /** The places from here on repeat a pole, with the amplitude zero. */
    std::size_t size;

    std::array<Numbers, 3> position;
    Numbers wave_number;
    Numbers amplitude;
  };


  /** The value, the gradient and the Laplacian. */
  using GreenSums = std::array<std::complex<double>, 5>;


  /**
   * The sum of the poles' outgoing fields at a point. In 2D, all third
   * coordinates are zero. Returns false if the point is extremely close to a
   * pole or far from one.
   *
   * @param is_real Whether the wave numbers and all coordinates are real.
   */
  bool
  sum_green_functions(int dim,
                      const std::vector<PoleBatch> &poles,
                      const std::array<std::complex<double>, 3> &point,
                      bool is_real,
                      GreenSums &sums);
} // namespace dealpw::internal

#endif
