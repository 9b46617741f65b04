// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "algebra/factorizations.h"
#include "solvers/krylov/recurrence.h"

namespace dealpw::internal
{
  void
  Recurrence::turn(const double new_rho, const double new_beta)
  {
    rho = new_rho;
    beta = new_beta;
    overlap = beta * (overlap + alpha * direction_square);
    direction_square = rho + beta * beta * direction_square;
  }


  bool
  Recurrence::step(const double curvature)
  {
    if (!(rho > 0 && curvature > 0 && std::isfinite(rho / curvature)))
      return false;
    double entry = curvature / rho;
    if (!diagonal.empty())
      {
        entry += beta / alpha;
        off_diagonal.push_back(std::sqrt(std::abs(beta)) / alpha);
      }
    diagonal.push_back(entry);
    alpha = rho / curvature;
    solution_square += alpha * (2 * overlap + alpha * direction_square);
    return true;
  }


  double
  Recurrence::least_ritz_value(const std::size_t n_steps) const
  {
    // The matrix less a shift has positive pivots if the shift is lower.
    double upper = diagonal.front();
    double lower = 1e-18 * upper;
    while (upper > 1.01 * lower)
      {
        const double shift = std::sqrt(lower * upper);
        double pivot = diagonal.front() - shift;
        for (std::size_t i = 1; i < n_steps && pivot > 0; ++i)
          pivot = diagonal[i] - shift -
                  off_diagonal[i - 1] * off_diagonal[i - 1] / pivot;
        (pivot > 0 ? lower : upper) = shift;
      }
    return lower;
  }


  std::vector<double>
  Recurrence::ritz_values() const
  {
    return tridiagonal_eigenvalues(diagonal, off_diagonal);
  }


  double
  Recurrence::error_bound(const double lambda_min) const
  {
    return rho > 0 ? rho / (lambda_min * std::sqrt(direction_square)) : 0;
  }
} // namespace dealpw::internal
