// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "algebra/wide_vectors.h"
#include "problem/waves/bessel_k.h"

namespace dealpw::internal
{
  namespace
  {
    using Complex = std::complex<double>;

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


    /** The Taylor coefficients of eʷK₀(w) and eʷK₁(w), each as re and im. */
    constexpr std::size_t n_taylor_terms = 13;
    using TaylorSeries = std::array<std::array<double, 4>, n_taylor_terms>;

    TaylorSeries
    taylor_series_at(const Complex w)
    {
      std::array<Complex, n_taylor_terms> a{};
      std::array<Complex, n_taylor_terms> b{};
      const Complex inverse = 1. / w;
      if (std::abs(w) < 24)
        {
          // a' = a - b and b' = b - a - b/w, which is unstable for large w.
          const auto [k0, k1] = bessel_k(w);
          a[0] = std::exp(w) * k0;
          b[0] = std::exp(w) * k1;
          Complex quotient = 0;
          for (unsigned int n = 0; n + 1 < n_taylor_terms; ++n)
            {
              quotient = (b[n] - quotient) * inverse;
              a[n + 1] = (a[n] - b[n]) / (n + 1.);
              b[n + 1] = (b[n] - a[n] - quotient) / (n + 1.);
            }
        }
      else
        {
          // Each power of w in DLMF 10.40.2 has a binomial series.
          Complex power = std::sqrt(M_PI / 2 * inverse);
          for (int m = 0; std::norm(power * power * w) > 1e-66; ++m)
            {
              Complex term = power;
              for (unsigned int n = 0; n < n_taylor_terms; ++n)
                {
                  a[n] += term;
                  b[n] -= term * ((2. * m + 1) / (2. * m - 1));
                  term *= inverse * (-(m + n + 0.5) / (n + 1));
                }
              power *= inverse * (-std::pow(2 * m + 1, 2) / (8 * (m + 1)));
            }
        }
      TaylorSeries series{};
      for (std::size_t n = 0; n < n_taylor_terms; ++n)
        series[n] = {{a[n].real(), a[n].imag(), b[n].real(), b[n].imag()}};
      return series;
    }


    // The table cuts each square [0, 2ᵉ]² into 16 x 16 tiles, and has the
    // series at the centers of those outside the next smaller square.
    constexpr int least_exponent = -19;
    constexpr int n_exponents = 32;
    constexpr int n_tiles = 16;

    std::vector<TaylorSeries>
    make_taylor_table()
    {
      std::vector<TaylorSeries> table;
      table.reserve(std::size_t{n_exponents} * n_tiles * n_tiles);
      for (int e = least_exponent; e < least_exponent + n_exponents; ++e)
        for (int i = 0; i < n_tiles; ++i)
          for (int j = 0; j < n_tiles; ++j)
            table.push_back(std::max(i, j) < n_tiles / 2 ?
                              TaylorSeries() :
                              taylor_series_at(std::ldexp(1. / n_tiles, e) *
                                               Complex(i + 0.5, j + 0.5)));
      return table;
    }


    /** 2ᵉ, faster than std::ldexp(). */
    double
    power_of_two(const int e)
    {
      const std::uint64_t bits = static_cast<std::uint64_t>(1023 + e) << 52;
      double result = 0;
      std::memcpy(&result, &bits, sizeof(result));
      return result;
    }
  } // namespace


  std::pair<std::complex<double>, std::complex<double>>
  bessel_k(const std::complex<double> w)
  {
    return std::norm(w) < 16  ? bessel_k_by_series(w) :
           std::norm(w) < 400 ? bessel_k_by_quadrature(w) :
                                bessel_k_for_large(w);
  }


  DEALPW_WIDEST_VECTORS bool
  scaled_bessel_k(const double *const x,
                  const double *const y,
                  const std::size_t n,
                  std::complex<double> *const k0,
                  std::complex<double> *const k1)
  {
    static const std::vector<TaylorSeries> table = make_taylor_table();
    for (std::size_t q = 0; q < n; ++q)
      {
        // Below the real axis, the values are the conjugates.
        const double height = std::abs(y[q]);
        const double size = std::max(x[q], height);
        std::uint64_t bits = 0;
        std::memcpy(&bits, &size, sizeof(bits));
        const int e = static_cast<int>(bits >> 52) - 1022;
        if (!(x[q] >= 0) || e < least_exponent ||
            e >= least_exponent + n_exponents)
          return false;
        const double tile = power_of_two(e) / n_tiles;
        const auto i = static_cast<int>(x[q] * power_of_two(-e) * n_tiles);
        const auto j = static_cast<int>(height * power_of_two(-e) * n_tiles);
        const TaylorSeries &series =
          table[((e - least_exponent) * n_tiles + i) * n_tiles + j];
        const Complex z(x[q] - (i + 0.5) * tile, height - (j + 0.5) * tile);

        // Dividing by the quadratic with the roots z and z̄ takes only real
        // factors (Knuth, The Art of Computer Programming, section 4.6.4).
        const double trace = 2 * z.real();
        const double norm = z.real() * z.real() + z.imag() * z.imag();
        std::array<double, 4> first{};
        std::array<double, 4> second{};
#pragma omp simd
        for (std::size_t part = 0; part < 4; ++part)
          {
            double a = series[n_taylor_terms - 1][part];
            double b = series[n_taylor_terms - 2][part];
#pragma GCC unroll 11
            for (std::size_t m = n_taylor_terms - 2; m > 0; --m)
              {
                const double next = series[m - 1][part] - norm * a;
                a = b + trace * a;
                b = next;
              }
            first[part] = a;
            second[part] = b;
          }
        k0[q] = Complex(first[0], first[1]) * z + Complex(second[0], second[1]);
        k1[q] = Complex(first[2], first[3]) * z + Complex(second[2], second[3]);
        if (y[q] < 0)
          {
            k0[q] = std::conj(k0[q]);
            k1[q] = std::conj(k1[q]);
          }
      }
    return true;
  }
} // namespace dealpw::internal
