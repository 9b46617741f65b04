// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_model_materials_h
#define dealpw_model_materials_h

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


  /** Whether waves are reflected between two materials. */
  inline bool
  differ(const Material &a, const Material &b)
  {
    return std::abs(a.wave_number / b.wave_number - 1.) > 1e-12 ||
           std::abs(a.density / b.density - 1) > 1e-12;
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
