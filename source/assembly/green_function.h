#ifndef dealpw_assembly_green_function_h
#define dealpw_assembly_green_function_h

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
} // namespace dealpw::internal

#endif
