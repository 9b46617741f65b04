// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_materials_h
#define dealpw_problem_materials_h

#include <dealpw/boundary_condition.h>

namespace dealpw::internal
{
  /** η in ∂u/∂n + iκηu = g, and zero for a soft wall. */
  inline Complex
  admittance_of(const BoundaryCondition &condition)
  {
    return condition.kind == BoundaryCondition::impedance ?
             condition.admittance :
           condition.kind == BoundaryCondition::open ? 1 :
                                                       0;
  }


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


  /** A body's wall is sound hard by default. No wave enters through it, so an
   * open one is an impedance wall. */
  inline BoundaryCondition
  condition_of_body(const BoundaryConditions &conditions,
                    const dealii::types::boundary_id id)
  {
    const auto entry = conditions.find(id);
    if (entry == conditions.end())
      return {BoundaryCondition::sound_hard};
    return entry->second.kind == BoundaryCondition::open ?
             BoundaryCondition{BoundaryCondition::impedance} :
             entry->second;
  }
} // namespace dealpw::internal

#endif
