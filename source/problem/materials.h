// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_materials_h
#define dealpw_problem_materials_h

#include <dealpw/medium.h>

namespace dealpw::internal
{
  /** Whether the members are in their ranges. */
  inline bool
  is_physical(const Material &material)
  {
    const Complex k = material.wave_number;
    const double density = material.density;
    return k.real() > 0 && k.imag() <= 0 && density > 0 &&
           std::isfinite(std::norm(k) + density) &&
           material.density_loss_angle >= 0 &&
           material.density_loss_angle < dealii::numbers::PI / 2;
  }


  inline Material
  with_complex_density(const Complex wave_number, const Complex density)
  {
    if (density.imag() == 0)
      return {wave_number, density.real()};
    return {wave_number, std::abs(density), -std::arg(density)};
  }


  inline Complex
  inverse_density(const Material &material)
  {
    return material.density_loss_angle == 0 ?
             1 / material.density :
             std::polar(1 / material.density, material.density_loss_angle);
  }


  /** About |ρ_a/ρ_b - 1|. */
  inline double
  density_change(const Material &a, const Material &b)
  {
    return std::abs(a.density / b.density - 1) +
           std::abs(a.density_loss_angle - b.density_loss_angle);
  }


  /** Whether waves are reflected between two materials. */
  inline bool
  differ(const Material &a, const Material &b)
  {
    return std::abs(a.wave_number / b.wave_number - 1.) > 1e-12 ||
           density_change(a, b) > 1e-12;
  }
} // namespace dealpw::internal

#endif
