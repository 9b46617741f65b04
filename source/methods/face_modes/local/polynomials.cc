// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/quadrature_lib.h>

#include <map>

#include "methods/face_modes/local/polynomials.h"

namespace dealpw::internal::face_modes
{
  void
  LineRule::append(const double lower, const double upper, const unsigned int n)
  {
    thread_local std::map<unsigned int, dealii::QGauss<1>> rules;
    const dealii::QGauss<1> &rule = rules.try_emplace(n, n).first->second;
    for (unsigned int q = 0; q < n; ++q)
      {
        points.push_back(lower + (upper - lower) * rule.point(q)[0]);
        weights.push_back((upper - lower) * rule.weight(q));
      }
  }


  const Shapes &
  Shapes::of_degree(const unsigned int degree)
  {
    static const std::vector<Shapes> all = [] {
      std::vector<Shapes> list(greatest_degree + 1);
      for (unsigned int k = 1; k <= greatest_degree; ++k)
        {
          RealMatrix values = zeros<double>(k + 1, k + 1);
          values(0, 0) = values(0, k) = 0.5;
          values(1, k) = 0.5 / std::sqrt(3.);
          values(1, 0) = -values(1, k);
          for (unsigned int i = 1; i < k; ++i)
            {
              values(i + 1, i) = 0.5 / std::sqrt((2. * i + 1) * (2. * i + 3));
              values(i - 1, i) = -0.5 / std::sqrt((2. * i + 1) * (2. * i - 1));
            }
          list[k].slopes =
            product(legendre_derivative(k + 1), Op::plain, values);
          list[k].values = std::move(values);
        }
      return list;
    }();
    return all.at(degree);
  }
} // namespace dealpw::internal::face_modes
