// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "problem/waves/duct_wave.h"

namespace dealpw::internal
{
  template <int dim>
  Wave<dim>
  duct_wave(const Complex k)
  {
    constexpr double ky = 12 * pi;
    const Complex i(0, 1);
    Complex kx = std::sqrt(k * k - ky * ky);
    if (kx.imag() > 0)
      kx = -kx;
    if (std::abs(kx) < 1e-6 * ky)
      refuse("the duct has no solution at its cut-off wave number 12*pi");
    // A₂/A₁ is exp(-4iκₓ) times this. Kept apart, nothing overflows.
    const Complex reflection = (kx - k) / (kx + k);
    const Complex a = -i / (kx * (1. - reflection * std::exp(-4. * i * kx)));
    return [=](const dealii::Point<dim> &x) {
      const Complex forth = a * std::exp(-i * kx * x[0]);
      const Complex back = a * reflection * std::exp(i * kx * (x[0] - 4));
      WaveSample<dim> sample{std::cos(ky * x[1]) * (forth + back), {}};
      sample.gradient[0] = std::cos(ky * x[1]) * i * kx * (back - forth);
      sample.gradient[1] = -ky * std::sin(ky * x[1]) * (forth + back);
      return sample;
    };
  }


  template Wave<2> duct_wave(Complex);
  template Wave<3> duct_wave(Complex);
} // namespace dealpw::internal
