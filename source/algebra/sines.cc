// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cstdint>
#include <cstring>

#include "algebra/sines.h"
#include "algebra/wide_vectors.h"

namespace dealpw::internal
{
  DEALPW_WIDE_VECTORS void
  sines_and_cosines(const double *const angles,
                    const std::size_t n,
                    double *const sines,
                    double *const cosines)
  {
    // Adding this rounds to a whole number, which is then in the lowest bits.
    constexpr double rounder = 0x1.8p52;
    // The first part of π/2 is so short that its multiples are exact.
    constexpr double half_pi = 0x1.921fb544p0;
    constexpr double rest_of_half_pi = 0x1.0b4611a626331p-34;

#pragma omp simd
    for (std::size_t i = 0; i < n; ++i)
      {
        const double shifted = angles[i] * (1 / half_pi) + rounder;
        std::uint64_t quadrant = 0;
        std::memcpy(&quadrant, &shifted, sizeof(quadrant));
        const double count = shifted - rounder;
        const double x = angles[i] - count * half_pi - count * rest_of_half_pi;

        // Taylor's series, for |x| ≤ π/4.
        double sine = 0;
        double cosine = 0;
        double inverse_factorial = 1 / 355687428096000.;
#pragma GCC unroll 9
        for (int order = 17; order > 0; order -= 2)
          {
            sine = inverse_factorial - x * x * sine;
            inverse_factorial *= order;
            cosine = inverse_factorial - x * x * cosine;
            inverse_factorial *= order - 1;
          }
        sine *= x;

        const double first = (quadrant & 1) == 0 ? sine : cosine;
        const double second = (quadrant & 1) == 0 ? cosine : -sine;
        sines[i] = (quadrant & 2) == 0 ? first : -first;
        cosines[i] = (quadrant & 2) == 0 ? second : -second;
      }
  }
} // namespace dealpw::internal
