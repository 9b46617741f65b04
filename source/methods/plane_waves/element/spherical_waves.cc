// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "methods/plane_waves/element/wave_family.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr Complex i(0, 1);

    std::size_t
    mode_index(const int l, const int m)
    {
      return l * (l + 1) + m;
    }


    /** cos θ Y_lm = polar(l, m) Y_{l+1,m} + polar(l-1, m) Y_{l-1,m}. */
    double
    polar(const double l, const double m)
    {
      return std::sqrt((l + 1 + m) * (l + 1 - m) / ((2 * l + 1) * (2 * l + 3)));
    }


    /**
     * With a = azimuthal,
     *
     *   sin θ e^{±iφ} Y_lm = ∓a(l, ±m) Y_{l+1,m±1} ± a(l-1, ∓m-1) Y_{l-1,m±1}.
     */
    double
    azimuthal(const double l, const double m)
    {
      return std::sqrt((l + m + 1) * (l + m + 2) / ((2 * l + 1) * (2 * l + 3)));
    }


    /** The polynomials rˡ Y_lm up to the degree `last`, scaled to Y_00 = 1. */
    Matrix
    solid_harmonics(const std::vector<Phase<3>> &points, const int last)
    {
      Matrix table(points.size(), mode_index(last, last) + 1);
      std::fill_n(table.column(0), points.size(), 1);
      for (int l = 1; l <= last; ++l)
        for (int m = -l; m <= l; ++m)
          {
            Complex *const target = table.column(mode_index(l, m));
            if (std::abs(m) == l)
              {
                const int sign = m / l;
                const double factor =
                  -sign * std::sqrt((2. * l + 1) / (2. * l));
                const Complex *const previous =
                  table.column(mode_index(l - 1, m - sign));
                for (std::size_t k = 0; k < points.size(); ++k)
                  target[k] = factor *
                              (points[k][0] + 1. * sign * i * points[k][1]) *
                              previous[k];
                continue;
              }
            const bool has_second = std::abs(m) <= l - 2;
            const double first_factor = 1 / polar(l - 1, m);
            const double second_factor =
              has_second ? polar(l - 2, m) * first_factor : 0;
            const Complex *const first = table.column(mode_index(l - 1, m));
            const Complex *const second =
              table.column(has_second ? mode_index(l - 2, m) : 0);
            for (std::size_t k = 0; k < points.size(); ++k)
              {
                const auto &[x, y, z] = points[k];
                target[k] = first_factor * z * first[k] -
                            second_factor * (x * x + y * y + z * z) * second[k];
              }
          }
      return table;
    }


    /** The modes iˡ j_l(r) Y_lm. Those beyond `degree` are left out where they
     * are negligible, and those beyond `last_degree` everywhere. */
    class SphericalModes : public WaveFamily<3>
    {
    public:
      SphericalModes(const unsigned int degree, const unsigned int last_degree)
        : degree(degree)
        , last_degree(last_degree)
      {
      }

      Matrix
      modes(const std::vector<Phase<3>> &points,
            const unsigned int n_derivatives) const override
      {
        std::vector<Complex> q;
        double largest = 0;
        for (const auto &[x, y, z] : points)
          {
            q.push_back((x * x + y * y + z * z) / 4.);
            largest =
              std::max(largest, std::norm(x) + std::norm(y) + std::norm(z));
          }
        const auto last = static_cast<int>(
          std::min(last_degree,
                   negligible_order(std::sqrt(largest), 1.5, degree)) +
          n_derivatives);

        const Matrix bessel = scaled_bessel_functions(q, 1.5, last);
        Matrix table = solid_harmonics(points, last);
        Complex factor = 1;
        for (int l = 0; l <= last; ++l, factor *= i / (2. * l + 1))
          {
            scale(factor, bessel.column_range(l, 1));
            for (int m = -l; m <= l; ++m)
              for (std::size_t k = 0; k < points.size(); ++k)
                table(k, mode_index(l, m)) *= bessel(k, l);
          }
        return table;
      }

      /**
       * A derivative multiplies the wave along d by i d[axis]. On the modes,
       * this is given by the recurrences of polar() and azimuthal().
       */
      Matrix
      derivative(const ConstView &modes, const unsigned int axis) const override
      {
        const int last = static_cast<int>(spherical_degree(modes.columns)) - 1;
        Matrix table = zeros(modes.rows, mode_index(last, last) + 1);
        for (int l = 0; l <= last; ++l)
          for (int m = -l; m <= l; ++m)
            {
              const auto take =
                [&](const double factor, const int from_l, const int from_m) {
                  if (std::abs(from_m) <= from_l)
                    add(factor,
                        modes.column_range(mode_index(from_l, from_m), 1),
                        table.column_range(mode_index(l, m), 1));
                };
              if (axis == 2)
                {
                  take(polar(l, m), l + 1, m);
                  take(polar(l - 1, m), l - 1, m);
                }
              else
                for (const int sign : {1, -1})
                  {
                    const double half = axis == 0 ? 0.5 * sign : 0.5;
                    take(-half * azimuthal(l, sign * m), l + 1, m + sign);
                    take(half * azimuthal(l - 1, -sign * m - 1),
                         l - 1,
                         m + sign);
                  }
            }
        if (axis != 1)
          scale(i, table);
        return table;
      }

    protected:
      unsigned int degree;
      unsigned int last_degree;
    };


    /** The last degree that matters within the range of make_spherical_waves().
     */
    unsigned int
    last_degree_of(const unsigned int degree)
    {
      return negligible_order(1.5 * (degree + 4), 1.5, degree);
    }


    class SphericalWaves : public SphericalModes
    {
    public:
      explicit SphericalWaves(const std::vector<Direction> &directions)
        : SphericalModes(spherical_degree(directions.size()),
                         last_degree_of(spherical_degree(directions.size())))
        , p(directions.size())
      {
        // In the modes, the wave along d has the coefficients conj(Y_lm(d)).
        // Write those of all waves as [T; R] with T of size p x p. Combining
        // the waves by T⁻¹ gives [I; RT⁻¹], and `tails` is RT⁻¹ = RTᴴ(TTᴴ)⁻¹.
        const Matrix coefficients =
          adjoint_of(spherical_harmonics(directions, last_degree));
        const ConstView top = coefficients.row_range(0, p);
        const Matrix factor = gram_factor(adjoint_of(top));
        tails = Matrix(coefficients.rows - p, p);
        multiply(1,
                 coefficients.row_range(p, tails.rows),
                 Op::plain,
                 top,
                 Op::adjoint,
                 0,
                 tails);
        triangular_solve(Side::right, factor, Op::adjoint, tails);
        triangular_solve(Side::right, factor, Op::plain, tails);
      }

      void
      combine(const ConstView &modes, const View &table) const override
      {
        copy(modes.column_range(0, p), table);
        const std::size_t n_tail = std::min(modes.columns - p, tails.rows);
        multiply(1,
                 modes.column_range(p, n_tail),
                 Op::plain,
                 tails.row_range(0, n_tail),
                 1,
                 table);
      }

    private:
      unsigned int p;
      Matrix tails;
    };


    /** The first modes of each class, with cos mφ for m ≥ 0 and sin |m|φ for m
     * < 0. */
    class SymmetricSphericalWaves : public SphericalModes
    {
    public:
      /** The class that is odd along all axes goes one degree further. */
      explicit SymmetricSphericalWaves(const unsigned int p)
        : SphericalModes(spherical_degree(p) + 1, spherical_degree(p) + 1)
      {
        for (int l = 0; l <= static_cast<int>(degree); ++l)
          for (int m = -l; m <= l; ++m)
            {
              const int is_sine = m < 0 ? 1 : 0;
              members[(std::abs(m) + is_sine) % 2 + 2 * is_sine +
                      4 * ((l + m) % 2)]
                .emplace_back(l, m);
            }
      }

      void
      combine(const ConstView &modes, const View &table) const override
      {
        const std::size_t q = table.columns / 8;
        for (std::size_t j = 0; j < table.columns; ++j)
          {
            const auto [l, m] = members[j / q][j % q];
            const Complex weight = std::conj(power_of_i(m < 0 ? l + 1 : l));
            const double sign = (m % 2 == 0) == (m >= 0) ? 1 : -1;
            const Complex *const plus =
              modes.column(mode_index(l, std::abs(m)));
            const Complex *const minus =
              modes.column(mode_index(l, -std::abs(m)));
            for (std::size_t k = 0; k < table.rows; ++k)
              table(k, j) = weight * (plus[k] + sign * minus[k]);
          }
      }

    private:
      /** The (l, m) of each class, by rising degree. */
      std::array<std::vector<std::pair<int, int>>, 8> members;
    };


    class RawWaves : public WaveFamily<3>
    {
    public:
      explicit RawWaves(std::vector<Direction> directions)
        : directions(std::move(directions))
      {
      }

      Matrix
      modes(const std::vector<Phase<3>> &points,
            unsigned int /*n_derivatives*/) const override
      {
        Matrix table(points.size(), directions.size());
        for (std::size_t j = 0; j < directions.size(); ++j)
          for (std::size_t k = 0; k < points.size(); ++k)
            {
              const Direction &d = directions[j];
              const Complex phase =
                d[0] * points[k][0] + d[1] * points[k][1] + d[2] * points[k][2];
              table(k, j) =
                std::polar(phase.imag() == 0 ? 1 : std::exp(-phase.imag()),
                           phase.real());
            }
        return table;
      }

      Matrix
      derivative(const ConstView &modes, const unsigned int axis) const override
      {
        Matrix table = copy_of(modes);
        for (std::size_t j = 0; j < directions.size(); ++j)
          scale(i * directions[j][axis], table.column_range(j, 1));
        return table;
      }

    private:
      std::vector<Direction> directions;
    };
  } // namespace


  Matrix
  spherical_harmonics(const std::vector<Direction> &directions,
                      const unsigned int last)
  {
    std::vector<Phase<3>> points(directions.size());
    for (std::size_t k = 0; k < points.size(); ++k)
      std::copy(directions[k].begin(), directions[k].end(), points[k].begin());
    return solid_harmonics(points, static_cast<int>(last));
  }


  std::unique_ptr<WaveFamily<3>>
  make_spherical_waves(const std::vector<Direction> &directions)
  {
    return std::make_unique<SphericalWaves>(directions);
  }


  std::unique_ptr<WaveFamily<3>>
  make_symmetric_spherical_waves(const unsigned int n_directions)
  {
    return std::make_unique<SymmetricSphericalWaves>(n_directions);
  }


  std::unique_ptr<WaveFamily<3>>
  make_raw_waves(const std::vector<Direction> &directions)
  {
    return std::make_unique<RawWaves>(directions);
  }
} // namespace dealpw::internal
