// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_waves_bessel_k_h
#define dealpw_problem_waves_bessel_k_h

#include <complex>
#include <cstddef>
#include <utility>

namespace dealpw::internal
{
  /** The modified Bessel functions K₀(w) and K₁(w). */
  std::pair<std::complex<double>, std::complex<double>>
  bessel_k(std::complex<double> w);


  /**
   * eʷK₀(w) and eʷK₁(w) at n points w = x + iy, from a table, with a relative
   * error of 10⁻¹³. Returns false unless all have x ≥ 0 and about
   * 10⁻⁶ < |w| < 4000.
   */
  bool
  scaled_bessel_k(const double *x,
                  const double *y,
                  std::size_t n,
                  std::complex<double> *k0,
                  std::complex<double> *k1);
} // namespace dealpw::internal

#endif
