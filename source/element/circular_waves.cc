#include <algorithm>
#include <cmath>

#include "element/wave_family.h"

namespace dealpw::internal
{
  namespace
  {
    /** Column M + m of a table has the mode m, for |m| ≤ M. */
    class CircularWaves : public WaveFamily<2>
    {
    public:
      explicit CircularWaves(const unsigned int n_directions)
        : p(static_cast<int>(n_directions))
      {
      }

      Matrix
      modes(const std::vector<Phase<2>> &points,
            const unsigned int n_derivatives) const override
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

        const unsigned int last =
          negligible_order(2 * std::sqrt(largest), 1, p / 2) + n_derivatives;
        const Matrix bessel = scaled_bessel_functions(q, 1, last);
        Matrix table(n, 2 * last + 1);
        for (unsigned int side = 0; side < 2; ++side)
          {
            std::vector<Complex> power(n, 1);
            for (unsigned int m = 0; m <= last; ++m)
              {
                Complex *const mode =
                  table.column(side == 0 ? last - m : last + m);
                const double divisor = 1. / (m + 1);
                for (std::size_t k = 0; k < n; ++k)
                  {
                    mode[k] = power[k] * bessel(k, m);
                    power[k] *= steps[side][k] * divisor;
                  }
              }
          }
        return table;
      }

      Matrix
      derivative(const ConstView &modes, const unsigned int axis) const override
      {
        Matrix table(modes.rows, modes.columns - 2);
        for (std::size_t m = 0; m < table.columns; ++m)
          for (std::size_t k = 0; k < table.rows; ++k)
            if (axis == 0)
              {
                const Complex mean = 0.5 * (modes(k, m + 2) + modes(k, m));
                table(k, m) = {-mean.imag(), mean.real()};
              }
            else
              table(k, m) = 0.5 * (modes(k, m + 2) - modes(k, m));
        return table;
      }

      Matrix
      combine(const ConstView &modes) const override
      {
        // The functions come in the order l = 0, 1, -1, 2, -2, ...
        Matrix table = zeros(modes.rows, p);
        const int last = static_cast<int>(modes.columns / 2);
        for (int m = -last, l = (m % p + p) % p; m <= last;
             ++m, l = l + 1 < p ? l + 1 : 0)
          {
            const int function =
              l > 0 && 2 * l <= p ? 2 * l - 1 : (l == 0 ? 0 : 2 * (p - l));
            add(1,
                modes.column_range(last + m, 1),
                table.column_range(function, 1));
          }
        return table;
      }

    private:
      int p;
    };
  } // namespace


  std::unique_ptr<WaveFamily<2>>
  make_circular_waves(const unsigned int n_directions)
  {
    return std::make_unique<CircularWaves>(n_directions);
  }
} // namespace dealpw::internal
