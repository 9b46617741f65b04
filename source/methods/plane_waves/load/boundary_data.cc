// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/tensor_polynomials.h"
#include "methods/plane_waves/load/load.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    struct Roughness
    {
      /** Along each axis: about half of a jump, and tiny for a smooth function.
       */
      std::array<double, dim - 1> tails{};

      double greatest_value = 0;
    };


    /**
     * The last two Chebyshev coefficients on each line of a grid of n points a
     * side, times n. The grid stops just short of the rim, so that a jump which
     * lies on the rim does not count, and one close to it does.
     */
    template <int dim>
    Roughness<dim>
    roughness(const FaceMap<dim> &map,
              const FaceFunction<dim> &function,
              const BoundingBox<dim - 1> &box,
              const unsigned int n)
    {
      const unsigned int n_lines = dim == 2 ? 1 : n;
      std::vector<double> nodes(n);
      for (unsigned int i = 0; i < n; ++i)
        nodes[i] = (1 - 1e-8) * std::cos(numbers::PI * i / (n - 1));

      Roughness<dim> result;
      std::vector<std::array<Complex, 2>> sums((dim - 1) * n_lines);
      for (unsigned int k = 0; k < n * n_lines; ++k)
        {
          const std::array<unsigned int, 2> index{{k % n, k / n}};
          Point<dim - 1> unit;
          for (unsigned int a = 0; a < dim - 1; ++a)
            unit[a] = (1 + nodes[index[a]]) / 2;
          const Complex value = function(map.at(box.unit_to_real(unit)));
          result.greatest_value =
            std::max(result.greatest_value, std::abs(value));
          for (unsigned int a = 0; a < dim - 1; ++a)
            {
              const unsigned int i = index[a];
              const double weight =
                (i % 2 == 0 ? 1. : -1.) / (i % (n - 1) == 0 ? 2 : 1);
              auto &sum = sums[a * n_lines + index[1 - a]];
              sum[0] += weight * value;
              sum[1] += weight * nodes[i] * value;
            }
        }
      for (std::size_t line = 0; line < sums.size(); ++line)
        {
          double &tail = result.tails[line / n_lines];
          tail =
            std::max({tail, std::abs(sums[line][0]), std::abs(sums[line][1])});
        }
      return result;
    }
  } // namespace


  template <int dim>
  std::vector<Complex>
  sample_data(const FaceMap<dim> &map, const FaceFunction<dim> &function)
  {
    const unsigned int n = map.n_gauss_points;
    const unsigned int n_probes = dim == 2 ? 4 * n : n + 3;
    const Roughness<dim> whole =
      roughness(map, function, create_unit_bounding_box<dim - 1>(), n_probes);

    std::vector<Complex> values;
    bool is_rough = false;
    for (const double tail : whole.tails)
      is_rough |= tail > (dim == 2 ? 1e-6 : 1e-2) * whole.greatest_value;
    const Quadrature<dim - 1> &gauss = gauss_rule<dim - 1>(n);
    if (!is_rough)
      {
        for (const Point<dim - 1> &unit : gauss.get_points())
          values.push_back(function(map.at(unit)));
        return values;
      }

    // In 3D, the boxes along a curved jump double with each halving.
    const double tolerance = (dim == 2 ? 1e-9 : 1e-4) * whole.greatest_value;
    const BoxSplitter<dim - 1> splitter = [&](const BoundingBox<dim - 1> &box) {
      double longest = 0;
      for (unsigned int a = 0; a < dim - 1; ++a)
        longest = std::max(longest, box.side_length(a));
      const auto count = static_cast<unsigned int>(n_probes * longest);
      const Roughness<dim> part =
        roughness(map, function, box, std::max(dim == 2 ? 16U : 6U, count));
      std::array<bool, dim - 1> halves{};
      for (unsigned int a = 0; a < dim - 1; ++a)
        halves[a] =
          std::min(part.tails[a], whole.greatest_value) * box.volume() >
          tolerance;
      return halves;
    };
    const auto fine = composite_rule<dim - 1>(splitter, n, dim == 2 ? 8 : 3);

    // Along each axis, the kernel of the L2 projection on n polynomials.
    const auto legendre_at = [&](const auto &rule, const unsigned int a) {
      std::vector<double> coordinates;
      for (const auto &point : rule.get_points())
        coordinates.push_back(point[a]);
      return legendre_values(n, coordinates);
    };
    std::array<RealMatrix, dim - 1> kernels;
    for (unsigned int a = 0; a < dim - 1; ++a)
      kernels[a] = product(legendre_at(gauss_rule<1>(n), 0),
                           Op::transpose,
                           legendre_at(fine, a));

    values.resize(gauss.size());
    for (unsigned int q = 0; q < fine.size(); ++q)
      {
        const auto sample = map.at(fine.point(q));
        const Complex value = fine.weight(q) * sample.area * function(sample);
        for (unsigned int k = 0; k < gauss.size(); ++k)
          values[k] += value * (kernels[0](k % n, q) *
                                (dim == 3 ? kernels.back()(k / n, q) : 1));
      }
    for (unsigned int k = 0; k < gauss.size(); ++k)
      values[k] /= map.at(gauss.point(k)).area;
    return values;
  }


  template std::vector<Complex>
  sample_data<2>(const FaceMap<2> &, const FaceFunction<2> &);
  template std::vector<Complex>
  sample_data<3>(const FaceMap<3> &, const FaceFunction<3> &);
} // namespace dealpw::internal
