// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_jump_finder_h
#define dealpw_problem_jump_finder_h

#include <dealpw/problem.h>

#include <cmath>
#include <functional>
#include <vector>

namespace dealpw::internal
{
  /** About the relative difference. */
  inline double
  change_between(const Substance &a, const Substance &b)
  {
    return std::abs(a.speed / b.speed - 1) +
           std::abs(a.density / b.density - 1) +
           std::abs(a.absorption - b.absorption) +
           std::abs(a.density_loss_angle - b.density_loss_angle);
  }


  /** Finds the jumps of a function along a line by bisection. */
  struct JumpFinder
  {
    void
    search(const double lower,
           const double upper,
           const Substance &first,
           const Substance &last,
           const double earlier_change = 0)
    {
      // Halving an interval keeps a jump, and halves a smooth change. It also
      // parts two jumps, but then the function is flat at the interval's end.
      const double change = change_between(first, last);
      if (!(change > 1e-6) || found.size() > 1000000 ||
          (change < 0.6 * earlier_change &&
           (upper - lower < 1e8 * resolution ||
            change_between(first, at(lower + 1e-3 * (upper - lower))) > 0)))
        return;
      const double middle = (lower + upper) / 2;
      if (upper - lower <= resolution || middle == lower || middle == upper)
        return found.push_back(lower);
      const Substance value = at(middle);
      search(lower, middle, first, value, change);
      search(middle, upper, value, last, change);
    }

    std::function<Substance(double)> at;
    double resolution;
    std::vector<double> &found;
  };
} // namespace dealpw::internal

#endif
