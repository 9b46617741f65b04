// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_waves_duct_wave_h
#define dealpw_problem_waves_duct_wave_h

#include <dealpw/excitation.h>

namespace dealpw::internal
{
  /**
   * Example 1 of Peng, Wang and Shu, with κ for their ω:
   * cos(12πy) (A₁ exp(-iκₓx) + A₂ exp(iκₓx)).
   */
  template <int dim>
  Wave<dim>
  duct_wave(Complex k);
} // namespace dealpw::internal

#endif
