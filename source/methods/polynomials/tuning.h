// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_tuning_h
#define dealpw_methods_polynomials_tuning_h

#include <array>

#include "methods/tuning_types.h"

// The fitted constants of polynomials.
namespace dealpw::internal::polynomials::tuning
{
  /** method.cc counts this work. */
  // clang-format off
  inline constexpr std::array<Rate, 3> rates{{
    {"unknowns", 6.6e-06, 3.2e-05},
    {"element entries", 3e-08, 3.9e-08},
    {"factor operations", 5e-11, 1.3e-11},
  }};
  // clang-format on

  /** The constants that depend on the dimension. */
  struct ByDimension
  {
    /** The share of the accuracy that the first degrees aim at. In 2D a margin
     * costs less than a further solve. */
    double aim;

    /** The share of an element's diameter along which it must follow a wave. */
    double width;

    /** The first degrees go no higher, as the elements are then too large. */
    unsigned int most_first_degree;

    /** The least degree at a singular vertex. */
    unsigned int least_singular_degree;

    /** The same at a vertex of a folded element. */
    unsigned int least_folded_degree;

    unsigned int most_rounds;
  };

  inline constexpr std::array<ByDimension, 2> by_dimension{
    {{1. / 3, 0.9, 20, 6, 11, 6}, {1, 0.8, 9, 0, 4, 11}}};

  constexpr const ByDimension &
  in(const unsigned int dimension)
  {
    return by_dimension[dimension - 2];
  }

  /** An error is local if this share of it lies in less than that share of the
   * elements. */
  inline constexpr double share_of_error = 0.9;
  inline constexpr double share_of_elements = 0.2;

  /**
   * The estimate is itself the extrapolation, and has no margin.
   * The rounds come from ByDimension.
   */
  inline constexpr SearchRules rules{{0, 0, 0}, 0.3, 0, 0, 0, 0, 0};
} // namespace dealpw::internal::polynomials::tuning

#endif
