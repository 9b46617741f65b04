// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "methods/plane_waves/element/wave_family.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr double negligible = 5e-17;

    /**
     * ₀F₁(; b; -q) = Σ (-q)ⁿ / (n! b(b+1)...(b+n-1)) by Horner's rule, for
     * |q| ≤ `largest`.
     */
    template <typename Number>
    std::vector<Number>
    power_series(const std::vector<Number> &q,
                 const double largest,
                 const double b)
    {
      unsigned int n_terms = 0;
      for (double term = 1; term > negligible; ++n_terms)
        term *= largest / ((n_terms + 1) * (b + n_terms));

      std::vector<Number> sum(q.size(), 1);
      for (unsigned int n = n_terms; n > 0; --n)
        {
          const double factor = 1 / (n * (b + n - 1));
          for (std::size_t k = 0; k < q.size(); ++k)
            sum[k] = 1. - factor * q[k] * sum[k];
        }
      return sum;
    }


    /**
     * Fill column m of `table` with F(b + m), where F(c) = ₀F₁(; c; -q), by
     *
     *   F(c) = F(c + 1) - q F(c + 2) / (c (c + 1)).
     *
     * This recurrence is stable towards lower orders. It starts at an order of
     * at least |q|/2, where the power series has little cancellation.
     */
    template <typename Number>
    void
    recur_downwards(const std::vector<Number> &q,
                    const double b,
                    const View &table)
    {
      double largest = 0;
      for (const Number &value : q)
        largest = std::max(largest, std::norm(value));
      largest = std::sqrt(largest);

      auto m = std::max(table.columns, static_cast<std::size_t>(largest / 2));
      std::vector<Number> upper =
        power_series(q, largest, b + static_cast<double>(m) + 1);
      std::vector<Number> current =
        power_series(q, largest, b + static_cast<double>(m));
      while (m-- > 0)
        {
          const double order = b + static_cast<double>(m);
          const double factor = 1 / (order * (order + 1));
          for (std::size_t k = 0; k < q.size(); ++k)
            upper[k] = current[k] - factor * q[k] * upper[k];
          upper.swap(current);
          if (m < table.columns)
            std::copy(current.begin(), current.end(), table.column(m));
        }
    }
  } // namespace


  Matrix
  scaled_bessel_functions(const std::vector<Complex> &q,
                          const double b,
                          const unsigned int last)
  {
    Matrix table(q.size(), last + 1);
    std::vector<double> real(q.size());
    std::transform(q.begin(), q.end(), real.begin(), [](const Complex &z) {
      return z.real();
    });
    if (std::equal(q.begin(), q.end(), real.begin()))
      recur_downwards(real, b, table);
    else
      recur_downwards(q, b, table);
    return table;
  }


  unsigned int
  negligible_order(const double r, const double b, const unsigned int lead)
  {
    unsigned int order = 0;
    double term = 1;
    for (; order < lead; ++order)
      term *= r / (2 * (b + order));
    for (term = std::max(term, 1.); term > negligible && std::isfinite(term);
         ++order)
      term *= r / (2 * (b + order));
    return order;
  }
} // namespace dealpw::internal
