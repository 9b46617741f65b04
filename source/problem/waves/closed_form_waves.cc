// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/excitation.h>

#include "problem/waves/green_function.h"

namespace dealpw
{
  template <int dim>
  Wave<dim>
  plane_wave(const Complex wave_number, const dealii::Tensor<1, dim> &direction)
  {
    if (!(direction.norm() > 0 && std::isfinite(direction.norm())))
      throw Error("The direction of a plane wave must be finite and not zero.");
    const dealii::Tensor<1, dim, Complex> rate =
      Complex(0, -1) * wave_number / direction.norm() * direction;
    return [rate](const dealii::Point<dim> &point) {
      const Complex value = std::exp(rate * point);
      return WaveSample<dim>{value, value * rate};
    };
  }


  template <int dim>
  Wave<dim>
  point_source_wave(const Complex wave_number,
                    const dealii::Point<dim> &position)
  {
    return [=](const dealii::Point<dim> &point) {
      return internal::green_sample<dim>(wave_number, point - position);
    };
  }


  template Wave<2>
  plane_wave(Complex, const dealii::Tensor<1, 2> &);
  template Wave<3>
  plane_wave(Complex, const dealii::Tensor<1, 3> &);
  template Wave<2>
  point_source_wave(Complex, const dealii::Point<2> &);
  template Wave<3>
  point_source_wave(Complex, const dealii::Point<3> &);
} // namespace dealpw
