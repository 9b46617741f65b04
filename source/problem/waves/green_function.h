// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_waves_green_function_h
#define dealpw_problem_waves_green_function_h

#include <dealpw/excitation.h>

#include <complex>

namespace dealpw::internal
{
  /** The outgoing fundamental solution G at the distance r. */
  struct GreenFunction
  {
    /** κ and r may be complex. At r = 0, G is capped and the slope is zero. */
    GreenFunction(int dim,
                  std::complex<double> wave_number,
                  std::complex<double> r_squared);

    std::complex<double> value;

    /** G'(r)/r: the gradient is this times the vector from the source. */
    std::complex<double> slope;
  };


  /** The fundamental solution at this offset from its pole. */
  template <int dim>
  WaveSample<dim>
  green_sample(const Complex wave_number,
               const dealii::Tensor<1, dim, Complex> &offset)
  {
    Complex r_squared = 0;
    for (unsigned int a = 0; a < dim; ++a)
      r_squared += offset[a] * offset[a];
    const GreenFunction green(dim, wave_number, r_squared);
    return {green.value, green.slope * offset};
  }
} // namespace dealpw::internal

#endif
