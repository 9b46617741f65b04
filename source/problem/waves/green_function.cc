// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "problem/waves/bessel_k.h"
#include "problem/waves/green_function.h"

namespace dealpw::internal
{
  GreenFunction::GreenFunction(const int dim,
                               const Complex wave_number,
                               const Complex r_squared)
  {
    Complex r = r_squared.imag() == 0 && r_squared.real() >= 0 ?
                  std::sqrt(r_squared.real()) :
                  std::sqrt(r_squared);
    if (r.imag() >
        std::abs(r.real())) // A stretched distance lies below the real axis.
      r = -r;

    // A source on a face is moved by 10⁻⁸ of its cell, and that cell may be
    // tiny. So only a distance of the size of rounding errors counts as none.
    const bool is_at_source = std::norm(wave_number * r) < 1e-32;
    if (is_at_source)
      r = 1e-9 / std::abs(wave_number);

    const Complex w = Complex(0, 1) * wave_number * r;
    if (dim == 2)
      {
        const auto [k0, k1] = bessel_k(w);
        value = k0 / (2 * M_PI);
        slope = -w * k1 / (2 * M_PI * r * r);
      }
    else
      {
        value = std::exp(-w) / (4 * M_PI * r);
        slope = -(1. + w) * value / (r * r);
      }
    if (is_at_source)
      slope = 0;
  }
} // namespace dealpw::internal
