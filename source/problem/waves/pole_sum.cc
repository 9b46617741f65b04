// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "problem/waves/green_function.h"
#include "problem/waves/pole_sum.h"

namespace dealpw::internal
{
  template <int dim>
  PoleSum<dim>::PoleSum(std::vector<Pole> given)
    : poles(std::move(given))
  {
    constexpr std::size_t width = PoleBatch::width;
    constexpr std::size_t least_for_batches = 5;
    if (poles.size() < least_for_batches)
      return;

    batches.resize((poles.size() + width - 1) / width);
    for (std::size_t i = 0; i < batches.size() * width; ++i)
      {
        PoleBatch &batch = batches[i / width];
        const auto put = [&](PoleBatch::Numbers &numbers, const Complex z) {
          numbers.re[i % width] = z.real();
          numbers.im[i % width] = z.imag();
          return z.imag() == 0;
        };
        const Pole &pole = poles[std::min(i, poles.size() - 1)];
        is_real &= put(batch.wave_number, pole.wave_number);
        for (unsigned int a = 0; a < dim; ++a)
          is_real &= put(batch.position[a], pole.position[a]);
        if (i < poles.size())
          {
            put(batch.amplitude, pole.amplitude);
            ++batch.size;
          }
      }
  }


  template <int dim>
  typename PoleSum<dim>::Sample
  PoleSum<dim>::operator()(const Coordinates &point) const
  {
    std::array<Complex, 3> x{};
    bool is_all_real = is_real;
    for (unsigned int a = 0; a < dim; ++a)
      {
        x[a] = point[a];
        is_all_real &= point[a].imag() == 0;
      }

    Sample sum{};
    if (GreenSums sums; !batches.empty() &&
                        sum_green_functions(dim, batches, x, is_all_real, sums))
      {
        sum.value = sums.front();
        for (unsigned int a = 0; a < dim; ++a)
          sum.gradient[a] = sums[1 + a];
        sum.laplacian = sums.back();
        return sum;
      }

    for (const auto &[position, k, amplitude] : poles)
      {
        const WaveSample<dim> unit = green_sample<dim>(k, point - position);
        sum.value += amplitude * unit.value;
        sum.gradient += amplitude * unit.gradient;
        sum.laplacian -= k * k * amplitude * unit.value;
      }
    return sum;
  }


  template class PoleSum<2>;
  template class PoleSum<3>;
} // namespace dealpw::internal
