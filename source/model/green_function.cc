// SPDX-License-Identifier: LGPL-2.1-or-later

#include <array>
#include <cmath>
#include <utility>

#include "model/green_function.h"

namespace dealpw::internal
{
  namespace
  {
    /** K₀(w) and K₁(w) by their power series (DLMF 10.31). */
    std::pair<Complex, Complex>
    bessel_k_by_series(const Complex w)
    {
      constexpr double euler_gamma = 0.57721566490153286;
      const Complex logarithm(std::log(std::norm(w) / 4) / 2 + euler_gamma,
                              std::arg(w));
      const Complex quarter_square = w * w / 4.;
      Complex k0 = -logarithm;
      Complex w_k1 = 1;
      Complex term = 1;
      double harmonic = 0;
      for (int n = 1; std::norm(term) > 1e-34; ++n)
        {
          const double inverse = 1. / n;
          term *= quarter_square * (inverse * inverse);
          harmonic += inverse;
          k0 += term * (harmonic - logarithm);
          w_k1 += term * (1. - 2. * n * (harmonic - logarithm));
        }
      return {k0, w_k1 / w};
    }


    /**
     * The same from DLMF 10.32.8, which t = s² turns into integrals with a
     * Gaussian weight, by the trapezoidal rule. The standard library's Bessel
     * functions and GSL's take no complex argument.
     */
    std::pair<Complex, Complex>
    bessel_k_by_quadrature(const Complex w)
    {
      constexpr double step = 0.25;
      constexpr int n_points = 25;
      static const std::array<double, n_points> weights = [] {
        std::array<double, n_points> result{};
        for (int n = 1; n <= n_points; ++n)
          result[n - 1] = 2 * std::exp(-n * n * step * step);
        return result;
      }();

      const Complex inverse = 0.5 / w;
      Complex k0 = 1;
      Complex k1 = 0;
      for (int n = 1; n <= n_points; ++n)
        {
          // std::sqrt() guards against overflow, which takes most of its time.
          const double t = n * n * step * step;
          const Complex z = 1. + t * inverse;
          const double modulus = std::sqrt(std::norm(z));
          const double real = std::sqrt((modulus + z.real()) / 2);
          const Complex root(real, z.imag() / (2 * real));
          k0 += weights[n - 1] / modulus * std::conj(root);
          k1 += 2 * t * weights[n - 1] * root;
        }
      const Complex factor = step * std::sqrt(inverse) * std::exp(-w);
      return {factor * k0, factor * k1};
    }


    /** The same from DLMF 10.40.2, whose terms fall below rounding for |w|
     * ≥ 20. */
    std::pair<Complex, Complex>
    bessel_k_for_large(const Complex w)
    {
      const Complex inverse = std::conj(w) / std::norm(w);
      Complex k0 = 1;
      Complex k1 = 1;
      Complex term = 1;
      for (int index = 1; std::norm(term) > 1e-32; ++index)
        {
          const double n = index;
          term *= inverse * (-(2 * n - 1) * (2 * n - 1) / (8 * n));
          k0 += term;
          k1 -= term * ((2 * n + 1) / (2 * n - 1));
        }
      const double modulus = std::sqrt(std::norm(inverse));
      const double real = std::sqrt((modulus + inverse.real()) / 2);
      const Complex factor = std::sqrt(M_PI / 2) *
                             Complex(real, inverse.imag() / (2 * real)) *
                             std::exp(-w);
      return {factor * k0, factor * k1};
    }
  } // namespace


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
        const auto [k0, k1] = std::norm(w) < 16  ? bessel_k_by_series(w) :
                              std::norm(w) < 400 ? bessel_k_by_quadrature(w) :
                                                   bessel_k_for_large(w);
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
