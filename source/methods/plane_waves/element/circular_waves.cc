// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "methods/plane_waves/element/wave_family.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * The functions f_l = Σ iᵐ J_m(r) exp(imθ), summed over m ≡ l mod p.
     * Differentiation shifts m by one, so
     *
     *   ∂f_l/∂x = i (f_{l+1} + f_{l-1}) / 2,
     *   ∂f_l/∂y = (f_{l+1} - f_{l-1}) / 2.
     *
     * The f_l can therefore be the modes themselves: column l is f_l.
     *
     * If the directions are turned by half a step, the terms of each sum
     * alternate in sign, and f_{l+p} = -f_l. That factor is `wrap`.
     */
    class CircularWaves : public WaveFamily<2>
    {
    public:
      explicit CircularWaves(const unsigned int n_directions,
                             const double wrap = 1)
        : p(n_directions)
        , wrap(wrap)
      {
      }

      Matrix
      modes(const std::vector<Phase<2>> &points,
            unsigned int /*n_derivatives*/) const override
      {
        const Complex i(0, 1);
        const std::size_t n = points.size();
        std::vector<Complex> q(n);
        std::array<std::vector<Complex>, 2> steps{{q, q}};
        double largest = 0;
        for (std::size_t k = 0; k < n; ++k)
          {
            const auto [x, y] = points[k];
            steps[0][k] = (i * x + y) / 2.;
            steps[1][k] = (i * x - y) / 2.;
            q[k] = -steps[0][k] * steps[1][k];
            largest = std::max(
              {largest, std::norm(steps[0][k]), std::norm(steps[1][k])});
          }

        // The lowest order in any f_l is at most p/2. Second derivatives need
        // two more orders to the same relative accuracy.
        const unsigned int last =
          negligible_order(2 * std::sqrt(largest), 1, p / 2 + 2);
        const Matrix bessel = scaled_bessel_functions(q, 1, last);
        Matrix table = zeros(n, p);
        copy(bessel.column_range(0, 1), table.column_range(0, 1));
        for (unsigned int side = 0; side < 2; ++side)
          {
            std::vector<Complex> power(n, 1);
            for (unsigned int m = 1; m <= last; ++m)
              {
                Complex *const sum =
                  table.column(side == 0 ? (p - m % p) % p : m % p);
                const double divisor = 1. / m;
                const double sign =
                  (side == 0 ? m + p - 1 : m) / p % 2 == 0 ? 1 : wrap;
                for (std::size_t k = 0; k < n; ++k)
                  {
                    power[k] *= steps[side][k] * divisor;
                    sum[k] += sign * power[k] * bessel(k, m);
                  }
              }
          }
        return table;
      }

      Matrix
      derivative(const ConstView &modes, const unsigned int axis) const override
      {
        Matrix table(modes.rows, p);
        for (unsigned int l = 0; l < p; ++l)
          {
            const Complex *const above = modes.column((l + 1) % p);
            const Complex *const below = modes.column((l + p - 1) % p);
            const double up = l + 1 == p ? wrap : 1;
            const double down = l == 0 ? wrap : 1;
            for (std::size_t k = 0; k < table.rows; ++k)
              table(k, l) = axis == 0 ? Complex(0, 0.5) *
                                          (up * above[k] + down * below[k]) :
                                        0.5 * (up * above[k] - down * below[k]);
          }
        return table;
      }

      void
      combine(const ConstView &modes, const View &table) const override
      {
        // The functions come in the order l = 0, 1, -1, 2, -2, ...
        for (unsigned int j = 0; j < p; ++j)
          std::copy_n(modes.column(j % 2 == 1 ? (j + 1) / 2 : (p - j / 2) % p),
                      modes.rows,
                      table.column(j));
      }

    private:
      unsigned int p;
      double wrap;
    };


    /**
     * For even p and real ξ, f_±l = iˡ(c ± is) with real functions c and s,
     * which are the standing waves. f_0 is real itself, and f_{p/2} is i^(p/2)
     * times a real function.
     */
    class StandingWaves : public CircularWaves
    {
    public:
      using CircularWaves::CircularWaves;

      void
      combine(const ConstView &modes, const View &table) const override
      {
        CircularWaves::combine(modes, table);
        const std::size_t p = table.columns;
        for (std::size_t l = 1; l < p / 2; ++l)
          {
            const Complex for_cosine = std::conj(power_of_i(l)) / 2.;
            const Complex for_sine = std::conj(power_of_i(l + 1)) / 2.;
            Complex *const first = table.column(2 * l - 1);
            Complex *const second = table.column(2 * l);
            for (std::size_t k = 0; k < table.rows; ++k)
              {
                const Complex difference = first[k] - second[k];
                first[k] = for_cosine * (first[k] + second[k]);
                second[k] = for_sine * difference;
              }
          }
        scale(std::conj(power_of_i(p / 2)), table.column_range(p - 1, 1));
      }
    };


    /** The classes have cos(2jθ), cos((2j+1)θ), sin((2j+1)θ) and sin((2j+2)θ).
     */
    class SymmetricCircularWaves : public CircularWaves
    {
    public:
      explicit SymmetricCircularWaves(const unsigned int n_directions)
        : CircularWaves(n_directions, -1)
      {
      }

      void
      combine(const ConstView &modes, const View &table) const override
      {
        const std::size_t q = table.columns / 4;
        for (std::size_t j = 0; j < table.columns; ++j)
          {
            const std::size_t l = 2 * (j % q) + (j / q + 1) / 2;
            const bool is_sine = j / q >= 2;
            const Complex factor =
              std::conj(power_of_i(is_sine ? l + 1 : l)) / 2.;
            const double sign = is_sine || l == 0 ? 1 : -1;
            const std::size_t opposite = (table.columns - l) % table.columns;
            for (std::size_t k = 0; k < table.rows; ++k)
              table(k, j) = factor * (modes(k, l) + sign * modes(k, opposite));
          }
      }
    };
  } // namespace


  std::unique_ptr<WaveFamily<2>>
  make_circular_waves(const unsigned int n_directions)
  {
    return std::make_unique<CircularWaves>(n_directions);
  }


  std::unique_ptr<WaveFamily<2>>
  make_symmetric_circular_waves(const unsigned int n_directions)
  {
    return std::make_unique<SymmetricCircularWaves>(n_directions);
  }


  std::unique_ptr<WaveFamily<2>>
  make_standing_waves(const unsigned int n_directions)
  {
    return std::make_unique<StandingWaves>(n_directions);
  }


  PairRotation
  rotation_to_circular_waves(const MatrixView<const double> &factor)
  {
    const std::size_t p = factor.rows;
    PairRotation rotation;
    for (std::size_t l = 1; l < p / 2; ++l)
      {
        // Let [a 0; b d] be the block of the factor for c and s. In their two
        // orthonormalized functions, f_±l has the coordinates iˡ(a ± ib, ±id).
        // Normalized, those of f_l are iˡ(u, v).
        const auto block = factor.square(2 * l - 1, 2);
        const double norm = std::hypot(block(0, 0), block(1, 0), block(1, 1));
        const Complex u = Complex(block(0, 0), block(1, 0)) / norm;
        const Complex v = Complex(0, block(1, 1)) / norm;
        const Complex phase = power_of_i(l);

        // The second function must be a multiple of (v, ū), which is orthogonal
        // to (u, v). The component of f_-l along it is proportional to
        // -iˡ v Re u, whose phase is -i · iˡ.
        const Complex other_phase = phase * Complex(0, -1);
        rotation.pairs.push_back({{phase * u,
                                   other_phase * v,
                                   phase * v,
                                   other_phase * std::conj(u)}});
      }
    rotation.pairs.push_back({{power_of_i(p / 2), 0, 0, 1}});
    return rotation;
  }
} // namespace dealpw::internal
