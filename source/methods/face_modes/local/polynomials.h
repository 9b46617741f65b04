// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_polynomials_h
#define dealpw_methods_face_modes_local_polynomials_h

#include <vector>

#include "algebra/tensor_polynomials.h"


namespace dealpw::internal::face_modes
{
  /** A quadrature on a line. */
  struct LineRule
  {
    /** Add n Gauss points between the ends. */
    void
    append(double lower, double upper, unsigned int n);

    std::vector<double> points;
    std::vector<double> weights;
  };


  constexpr unsigned int greatest_degree = 30;

  /**
   * The shape functions of a tile, as columns of Legendre coefficients. The
   * first is 1 - t and the last is t. Those between vanish at both ends, and
   * have orthonormal derivatives.
   */
  struct Shapes
  {
    static const Shapes &
    of_degree(unsigned int degree);

    RealMatrix values;
    RealMatrix slopes;
  };
} // namespace dealpw::internal::face_modes

#endif
