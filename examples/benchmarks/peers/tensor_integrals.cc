// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <algorithm>

#include "tensor_integrals.h"

namespace dealpw::peers
{
  namespace
  {
    using Basis = std::vector<dealii::Polynomials::Polynomial<double>>;

    Basis
    lagrange_basis(const unsigned int degree)
    {
      return dealii::Polynomials::generate_complete_Lagrange_basis(
        dealii::QGaussLobatto<1>(degree + 1).get_points());
    }


    void
    start_point(IntervalRule &rule, const std::size_t n, const double position)
    {
      rule.points.push_back(position);
      rule.values.emplace_back(n);
      rule.products.emplace_back(n * (n + 1) / 2);
      rule.slope_products.emplace_back(n * (n + 1) / 2);
    }


    /** Add the functions at t in [0, 1] to the weights of the last point. */
    void
    add_to_point(IntervalRule &rule,
                 const Basis &basis,
                 const double t,
                 const double weight,
                 const double length)
    {
      std::vector<std::array<double, 2>> phi(basis.size());
      for (unsigned int i = 0; i < basis.size(); ++i)
        {
          basis[i].value(t, 1, phi[i].data());
          rule.values.back()[i] += weight * phi[i][0];
          for (unsigned int j = 0; j <= i; ++j)
            {
              rule.products.back()[pair_index(i, j)] +=
                weight * phi[i][0] * phi[j][0];
              rule.slope_products.back()[pair_index(i, j)] +=
                weight * phi[i][1] * phi[j][1] / (length * length);
            }
        }
    }


    Weights
    summed(const Weights &weights)
    {
      Weights sum(1, std::vector<double>(weights[0].size()));
      for (const std::vector<double> &point : weights)
        for (std::size_t i = 0; i < point.size(); ++i)
          sum[0][i] += point[i];
      return sum;
    }


    /** out[a][f][b] += Σ_q weights[q][f] in[a][q][b], for b below `stride`. */
    void
    contract(const Weights &weights,
             const std::size_t stride,
             const std::vector<Complex> &in,
             std::vector<Complex> &out)
    {
      const std::size_t n_points = weights.size();
      const std::size_t n_functions = weights[0].size();
      const std::size_t n_slices = in.size() / (n_points * stride);
      out.resize(n_slices * n_functions * stride);
      for (std::size_t a = 0; a < n_slices; ++a)
        for (std::size_t f = 0; f < n_functions; ++f)
          for (std::size_t q = 0; q < n_points; ++q)
            {
              const double weight = weights[q][f];
              const Complex *from = &in[(a * n_points + q) * stride];
              Complex *to = &out[(a * n_functions + f) * stride];
              for (std::size_t b = 0; b < stride; ++b)
                to[b] += weight * from[b];
            }
    }
  } // namespace


  IntervalRule
  IntervalRule::composite(const unsigned int degree,
                          const std::vector<double> &breaks,
                          const bool is_constant_on_pieces)
  {
    const Basis basis = lagrange_basis(degree);
    const dealii::QGauss<1> gauss(degree + 3);
    const double length = breaks.back() - breaks.front();
    IntervalRule rule;
    for (std::size_t piece = 0; piece + 1 < breaks.size(); ++piece)
      {
        const double width = breaks[piece + 1] - breaks[piece];
        if (is_constant_on_pieces)
          start_point(rule, basis.size(), breaks[piece] + width / 2);
        for (unsigned int q = 0; q < gauss.size(); ++q)
          {
            const double x = breaks[piece] + width * gauss.point(q)[0];
            if (!is_constant_on_pieces)
              start_point(rule, basis.size(), x);
            add_to_point(rule,
                         basis,
                         (x - breaks.front()) / length,
                         width * gauss.weight(q),
                         length);
          }
      }
    return rule;
  }


  IntervalRule
  IntervalRule::end(const unsigned int degree,
                    const unsigned int side,
                    const double position)
  {
    IntervalRule rule;
    start_point(rule, degree + 1, position);
    add_to_point(rule, lagrange_basis(degree), side, 1, 1);
    return rule;
  }


  void
  add_integrals(const std::vector<const Weights *> &axes,
                std::vector<Complex> coefficient,
                const Complex factor,
                std::vector<Complex> &integrals)
  {
    const bool is_constant =
      coefficient.size() > 1 && std::equal(coefficient.begin() + 1,
                                           coefficient.end(),
                                           coefficient.begin());
    if (is_constant)
      coefficient.resize(1);
    for (Complex &value : coefficient)
      value *= factor;

    std::size_t stride = 1;
    for (std::size_t d = 0; d < axes.size(); ++d)
      {
        std::vector<Complex> partial;
        std::vector<Complex> &out = d + 1 == axes.size() ? integrals : partial;
        if (is_constant)
          contract(summed(*axes[d]), stride, coefficient, out);
        else
          contract(*axes[d], stride, coefficient, out);
        stride *= axes[d]->front().size();
        coefficient = std::move(partial);
      }
  }
} // namespace dealpw::peers
