// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "algebra/sines.h"
#include "algebra/wide_vectors.h"
#include "problem/waves/bessel_k.h"
#include "problem/waves/green_sums.h"

// Loops do not vectorize if they hold a std::complex, or a function of <cmath>
// that may set errno. So this file has its own.
namespace dealpw::internal
{
  namespace
  {
    constexpr std::size_t batch_width = PoleBatch::width;
    using BatchNumbers = PoleBatch::Numbers;

    struct PlainComplex
    {
      double re;
      double im;
    };

    inline PlainComplex
    operator*(const PlainComplex a, const PlainComplex b)
    {
      return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
    }

    inline PlainComplex
    lane_of(const BatchNumbers &lanes, const std::size_t i)
    {
      return {lanes.re[i], lanes.im[i]};
    }

    inline void
    set_lane(BatchNumbers &lanes, const std::size_t i, const PlainComplex z)
    {
      lanes.re[i] = z.re;
      lanes.im[i] = z.im;
    }

    inline void
    add_to_lane(BatchNumbers &lanes, const std::size_t i, const PlainComplex z)
    {
      lanes.re[i] += z.re;
      lanes.im[i] += z.im;
    }


    template <typename To, typename From>
    inline To
    same_bits(const From from)
    {
      To to = 0;
      std::memcpy(&to, &from, sizeof(to));
      return to;
    }


    /** 1/√x by Newton's method. Halving the exponent is right to 3.5%. */
    inline double
    inverse_root(const double x)
    {
      auto y = same_bits<double>(0x5fe6eb50c7b537a9 -
                                 (same_bits<std::uint64_t>(x) >> 1));
#pragma GCC unroll 4
      for (int step = 0; step < 4; ++step)
        y *= 1.5 - (x / 2 * y) * y;
      return y;
    }


    /** eˣ for |x| < 700. */
    inline double
    exponential(const double x)
    {
      // As in sines_and_cosines().
      constexpr double rounder = 0x1.8p52;
      constexpr double log_two = 0x1.62e42feep-1;
      constexpr double rest_of_log_two = 0x1.a39ef35793c76p-33;
      const double shifted = x * (1 / log_two) + rounder;
      const double count = shifted - rounder;
      const double rest = x - count * log_two - count * rest_of_log_two;

      double sum = 0;
      double inverse_factorial = 1 / 479001600.;
#pragma GCC unroll 13
      for (int order = 12; order >= 0; --order)
        {
          sum = inverse_factorial + rest * sum;
          inverse_factorial *= order;
        }
      return sum * same_bits<double>((same_bits<std::uint64_t>(shifted) + 1023)
                                     << 52);
    }


    /** What lies between a point and each pole of a batch. */
    struct Separations
    {
      std::array<BatchNumbers, 3> offset;
      BatchNumbers inverse_distance;

      /** w = iκr, and exp(-Re w). */
      BatchNumbers w;
      std::array<double, batch_width> decay;
    };


    DEALPW_WIDEST_VECTORS void
    real_separations(const PoleBatch &poles,
                     const std::array<PlainComplex, 3> point,
                     Separations &to)
    {
#pragma omp simd
      for (std::size_t i = 0; i < batch_width; ++i)
        {
          double square = 0;
#pragma GCC unroll 3
          for (std::size_t a = 0; a < 3; ++a)
            {
              const double offset = point[a].re - poles.position[a].re[i];
              set_lane(to.offset[a], i, {offset, 0});
              square += offset * offset;
            }
          const double inverse = inverse_root(square);
          set_lane(to.inverse_distance, i, {inverse, 0});
          set_lane(to.w, i, {0, poles.wave_number.re[i] * square * inverse});
          to.decay[i] = 1;
        }
    }


    DEALPW_WIDEST_VECTORS void
    complex_separations(const PoleBatch &poles,
                        const std::array<PlainComplex, 3> point,
                        Separations &to)
    {
#pragma omp simd
      for (std::size_t i = 0; i < batch_width; ++i)
        {
          double re = 0;
          double im = 0;
#pragma GCC unroll 3
          for (std::size_t a = 0; a < 3; ++a)
            {
              const double x = point[a].re - poles.position[a].re[i];
              const double y = point[a].im - poles.position[a].im[i];
              set_lane(to.offset[a], i, {x, y});
              re += x * x - y * y;
              im += 2 * x * y;
            }

          // The root of re + i im that lies below the diagonal.
          const double norm = re * re + im * im;
          const double inverse_modulus = inverse_root(norm);
          const double half = (norm * inverse_modulus + std::abs(re)) / 2;
          const double inverse = inverse_root(half);
          const double large = std::copysign(half * inverse, re);
          const double small = im / 2 * std::copysign(inverse, re);
          const double side = 0.5 + std::copysign(0.5, re);
          const double x = side * large + (1 - side) * small;
          const double y = side * small + (1 - side) * large;

          set_lane(to.inverse_distance,
                   i,
                   {x * inverse_modulus, -y * inverse_modulus});
          set_lane(to.w,
                   i,
                   lane_of(poles.wave_number, i) * PlainComplex{-y, x});
        }
#pragma omp simd
      for (std::size_t i = 0; i < batch_width; ++i)
        to.decay[i] = exponential(-to.w.re[i]);
    }


    /** Whether each w suits the functions above and sines_and_cosines(). */
    DEALPW_WIDEST_VECTORS bool
    is_in_range(const BatchNumbers &w)
    {
      double n_outside = 0;
#pragma omp simd reduction(+ : n_outside)
      for (std::size_t i = 0; i < batch_width; ++i)
        {
          const double x = std::abs(w.re[i]);
          const double y = std::abs(w.im[i]);
          n_outside += 2 - std::copysign(1., x + y - 1e-15) -
                       std::copysign(1., 700 - x - 1e-3 * y);
        }
      return n_outside == 0;
    }


    /** G = f e⁻ʷ and G'(r)/r = -g e⁻ʷ/r². */
    struct Envelopes
    {
      BatchNumbers f;
      BatchNumbers g;
    };


    DEALPW_WIDEST_VECTORS void
    envelopes_in_3d(const Separations &to, Envelopes &result)
    {
#pragma omp simd
      for (std::size_t i = 0; i < batch_width; ++i)
        {
          set_lane(result.f, i, lane_of(to.inverse_distance, i));
          set_lane(result.g,
                   i,
                   PlainComplex{1 + to.w.re[i], to.w.im[i]} *
                     lane_of(to.inverse_distance, i));
        }
    }


    bool
    envelopes_in_2d(const BatchNumbers &w,
                    const std::size_t n,
                    Envelopes &result)
    {
      std::array<std::complex<double>, batch_width> k0;
      std::array<std::complex<double>, batch_width> k1;
      if (!scaled_bessel_k(w.re.data(), w.im.data(), n, k0.data(), k1.data()))
        return false;
      for (std::size_t i = 0; i < batch_width; ++i)
        {
          set_lane(result.f, i, {k0[i].real(), k0[i].imag()});
          set_lane(result.g,
                   i,
                   lane_of(w, i) * PlainComplex{k1[i].real(), k1[i].imag()});
        }
      return true;
    }


    /** Adds each lane's terms, with the signs of the derivatives left out. */
    DEALPW_WIDEST_VECTORS void
    add_terms(const PoleBatch &poles,
              const Separations &to,
              const Envelopes &envelopes,
              std::array<BatchNumbers, 5> &sums)
    {
      BatchNumbers phase;
      sines_and_cosines(to.w.im.data(),
                        batch_width,
                        phase.im.data(),
                        phase.re.data());
#pragma omp simd
      for (std::size_t i = 0; i < batch_width; ++i)
        {
          BatchNumbers &value = sums[0];
          const double re = to.decay[i] * phase.re[i];
          const double im = -to.decay[i] * phase.im[i];
          set_lane(phase,
                   i,
                   lane_of(poles.amplitude, i) * PlainComplex{re, im});
          add_to_lane(value, i, lane_of(phase, i) * lane_of(envelopes.f, i));
          add_to_lane(sums[4],
                      i,
                      lane_of(phase, i) * lane_of(envelopes.f, i) *
                        (lane_of(poles.wave_number, i) *
                         lane_of(poles.wave_number, i)));
          set_lane(phase,
                   i,
                   lane_of(phase, i) * lane_of(envelopes.g, i) *
                     (lane_of(to.inverse_distance, i) *
                      lane_of(to.inverse_distance, i)));
#pragma GCC unroll 3
          for (std::size_t a = 0; a < 3; ++a)
            add_to_lane(sums[1 + a],
                        i,
                        lane_of(phase, i) * lane_of(to.offset[a], i));
        }
    }
  } // namespace


  bool
  sum_green_functions(const int dim,
                      const std::vector<PoleBatch> &poles,
                      const std::array<std::complex<double>, 3> &point,
                      const bool is_real,
                      GreenSums &sums)
  {
    std::array<PlainComplex, 3> x{};
    for (std::size_t a = 0; a < 3; ++a)
      x[a] = {point[a].real(), point[a].imag()};

    std::array<BatchNumbers, 5> lanes{};
    Separations to;
    Envelopes envelopes;
    for (const PoleBatch &batch : poles)
      {
        if (is_real)
          real_separations(batch, x, to);
        else
          complex_separations(batch, x, to);
        if (!is_in_range(to.w))
          return false;
        if (dim == 3)
          envelopes_in_3d(to, envelopes);
        else if (!envelopes_in_2d(to.w, batch.size, envelopes))
          return false;
        add_terms(batch, to, envelopes, lanes);
      }

    for (std::size_t j = 0; j < sums.size(); ++j)
      {
        double re = 0;
        double im = 0;
#pragma omp simd reduction(+ : re, im)
        for (std::size_t i = 0; i < batch_width; ++i)
          {
            re += lanes[j].re[i];
            im += lanes[j].im[i];
          }
        sums[j] = (j == 0 ? 1 : -1) / (2 * M_PI * (dim - 1)) *
                  std::complex<double>(re, im);
      }
    return true;
  }
} // namespace dealpw::internal
