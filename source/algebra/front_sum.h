// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_front_sum_h
#define dealpw_algebra_front_sum_h

#include <array>
#include <variant>
#include <vector>

#include "algebra/matrix.h"

namespace dealpw::internal
{
  using AnyView = std::variant<MatrixView<double>, View>;

  /** A lower trapezoid that is a part of a larger one. */
  struct Summand
  {
    AnyView entries;

    /** Where its rows and columns are in the larger one. They ascend. */
    std::vector<unsigned int> places;
  };


  /**
   * Set the lower trapezoid of `target` to the sum, and the rest to zero. The
   * target must be complex if a summand is.
   */
  template <typename Entry>
  void
  sum_fronts(const Summand &first,
             const Summand &second,
             const MatrixView<Entry> &target);
} // namespace dealpw::internal

#endif
