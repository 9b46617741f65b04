// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "methods/plane_waves/element/wave_family.h"

// For even p and real ξ, the circular waves are f_±l = iˡ(c ± is) with real
// functions c and s, which are the standing waves. f_0 is real itself, and
// f_{p/2} is i^(p/2) times a real function.
namespace dealpw::internal
{
  namespace
  {
    class StandingWaves : public WaveFamily<2>
    {
    public:
      explicit StandingWaves(const unsigned int n_directions)
        : circular(make_circular_waves(n_directions))
      {
      }

      Matrix
      modes(const std::vector<Phase<2>> &points,
            const unsigned int n_derivatives) const override
      {
        return circular->modes(points, n_derivatives);
      }

      Matrix
      derivative(const ConstView &modes, const unsigned int axis) const override
      {
        return circular->derivative(modes, axis);
      }

      void
      combine(const ConstView &modes, const View &table) const override
      {
        circular->combine(modes, table);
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

    private:
      std::unique_ptr<WaveFamily<2>> circular;
    };
  } // namespace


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
