// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "algebra/real_or_complex.h"
#include "algebra/sines.h"
#include "algebra/small_products.h"
#include "methods/plane_waves/element/wave_family.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    class ProductWaves : public WaveFamily<dim>
    {
    public:
      explicit ProductWaves(std::vector<Direction> positive)
        : directions(std::move(positive))
        , p(directions.size() << dim)
      {
      }

      Matrix
      modes(const std::vector<Phase<dim>> &points,
            unsigned int /*n_derivatives*/) const override
      {
        Matrix table(points.size(), p);
        for_each_chunk(points, [&](const std::size_t first, const auto &part) {
          convert(1, part, table.row_range(first, part.rows));
        });
        return table;
      }

      Matrix
      derivative(const ConstView &modes, const unsigned int axis) const override
      {
        Matrix table(modes.rows, p);
        for (std::size_t j = 0; j < p; ++j)
          {
            const auto [factor, other] = derivative_of(j, axis);
            convert(factor,
                    modes.column_range(other, 1),
                    table.column_range(j, 1));
          }
        return table;
      }

      void
      sum(const std::vector<Phase<dim>> &points,
          const ConstView &coefficients,
          const View &result) const override
      {
        // The derivatives are sums of the same functions.
        const Matrix columns(p, result.columns);
        copy(coefficients, columns.column_range(0, 1));
        for (unsigned int t = 1; t < result.columns; ++t)
          for (std::size_t j = 0; j < p; ++j)
            {
              const auto [factor, other] = derivative_of(j, t - 1);
              columns(other, t) = factor * coefficients(j, 0);
            }

        const VectorsWithEntry<double> real_columns(columns);
        for_each_chunk(points, [&](const std::size_t first, const auto &table) {
          const View target = result.row_range(first, table.rows);
          if constexpr (std::is_same_v<decltype(table.data), double *>)
            {
              const RealMatrix parts(table.rows, real_columns.columns);
              multiply_small<double>(
                1, table, real_columns, Op::plain, 0, parts);
              join_vectors(1, parts, target);
            }
          else
            multiply_small<Complex>(1, table, columns, Op::plain, 0, target);
        });
      }

      void
      moments(const std::vector<Phase<dim>> &points,
              const ConstView &weights,
              const View &result) const override
      {
        // The conjugate moments, with a row for each column of the weights.
        const Matrix adjoint = adjoint_of(weights);
        const Matrix sums = zeros(weights.columns, p);
        for_each_chunk(points, [&](const std::size_t first, const auto &table) {
          const ConstView left = adjoint.column_range(first, table.rows);
          if constexpr (std::is_same_v<decltype(table.data), double *>)
            multiply_small<double>(
              1, parts_of(left), table, Op::plain, 1, parts_of(sums));
          else
            multiply_small<Complex>(1, left, table, Op::plain, 1, sums);
        });

        for (std::size_t j = 0; j < p; ++j)
          {
            Complex sum = sums(0, j);
            for (unsigned int t = 1; t < sums.rows; ++t)
              {
                const auto [factor, other] = derivative_of(j, t - 1);
                sum += factor * sums(t, other);
              }
            result(j, 0) = std::conj(sum);
          }
      }

    private:
      static constexpr std::size_t chunk = 48;

      /** The derivative of function j is a factor times another function. */
      std::pair<double, std::size_t>
      derivative_of(const std::size_t j, const unsigned int axis) const
      {
        const std::size_t step = directions.size() << axis;
        const double rate = directions[j % directions.size()][axis];
        return j / step % 2 == 1 ? std::pair(rate, j - step) :
                                   std::pair(-rate, j + step);
      }

      /** Call visit(first point, table) for a few points at a time. The table
       * is real if they are. */
      template <typename Visitor>
      void
      for_each_chunk(const std::vector<Phase<dim>> &points,
                     const Visitor &visit) const
      {
        bool is_real = true;
        for (const Phase<dim> &point : points)
          for (const Complex &coordinate : point)
            is_real = is_real && coordinate.imag() == 0;

        const auto run = [&](const auto &storage) {
          for (std::size_t first = 0; first < points.size(); first += chunk)
            {
              const auto table =
                storage.row_range(0, std::min(chunk, points.size() - first));
              fill(&points[first], table);
              visit(first, table);
            }
        };
        if (is_real)
          run(RealMatrix(chunk, p));
        else
          run(Matrix(chunk, p));
      }

      template <typename Entry>
      void
      fill(const Phase<dim> *const points, const MatrixView<Entry> &table) const
      {
        const std::size_t n = table.rows;
        const std::size_t q = directions.size();
        std::array<double, chunk> angles{};
        std::array<double, chunk> sines{};
        std::array<double, chunk> cosines{};

        for (std::size_t j = 0; j < q; ++j)
          {
            std::fill_n(table.column(j), n, Entry(1));
            for (unsigned int a = 0; a < dim; ++a)
              {
                const double rate = directions[j][a];
                for (std::size_t k = 0; k < n; ++k)
                  angles[k] = rate * points[k][a].real();
                sines_and_cosines(angles.data(),
                                  n,
                                  sines.data(),
                                  cosines.data());

                // Each class so far gives an even and an odd one.
                const auto extend = [&](const auto &odd, const auto &even) {
                  for (std::size_t c = 0; c < 1U << a; ++c)
                    {
                      Entry *const lower = table.column(c * q + j);
                      Entry *const upper =
                        table.column((c + (1U << a)) * q + j);
#pragma omp simd
                      for (std::size_t k = 0; k < n; ++k)
                        {
                          upper[k] = lower[k] * odd[k];
                          lower[k] *= even[k];
                        }
                    }
                };
                if constexpr (n_parts<Entry> == 1)
                  extend(sines, cosines);
                else
                  {
                    std::array<Complex, chunk> odd;
                    std::array<Complex, chunk> even;
                    double known = 0;
                    double sinh = 0;
                    double cosh = 1;
                    for (std::size_t k = 0; k < n; ++k)
                      {
                        // On a face, most points repeat their neighbor's.
                        if (const double decay = rate * points[k][a].imag();
                            decay != known)
                          {
                            const double growth =
                              std::expm1(std::abs(known = decay));
                            const double size =
                              growth * (growth + 2) / (2 * growth + 2);
                            sinh = std::copysign(size, decay);
                            cosh = growth + 1 - size;
                          }
                        odd[k] = {sines[k] * cosh, cosines[k] * sinh};
                        even[k] = {cosines[k] * cosh, -sines[k] * sinh};
                      }
                    extend(odd, even);
                  }
              }
          }
      }

      std::vector<Direction> directions;
      std::size_t p;
    };
  } // namespace


  template <int dim>
  std::unique_ptr<WaveFamily<dim>>
  make_product_waves(const std::vector<Direction> &positive)
  {
    return std::make_unique<ProductWaves<dim>>(positive);
  }


  template std::unique_ptr<WaveFamily<2>>
  make_product_waves<2>(const std::vector<Direction> &);
  template std::unique_ptr<WaveFamily<3>>
  make_product_waves<3>(const std::vector<Direction> &);
} // namespace dealpw::internal
