// SPDX-License-Identifier: LGPL-2.1-or-later

#include "problem/wall_law.h"

namespace dealpw::internal
{
  WallLaw::WallLaw(const BoundaryCondition &condition)
  {
    switch (condition.kind)
      {
        case BoundaryCondition::open:
          is_open = true;
          admittance = 1;
          break;
        case BoundaryCondition::impedance:
          admittance = condition.admittance;
          break;
        case BoundaryCondition::sound_soft:
          is_dirichlet = true;
          break;
        case BoundaryCondition::sound_hard:
          break;
      }
  }


  WallLaw
  law_of_boundary(const BoundaryConditions &conditions,
                  const dealii::types::boundary_id id)
  {
    const auto listed = conditions.find(id);
    return listed == conditions.end() ? WallLaw() : WallLaw(listed->second);
  }


  WallLaw
  law_of_body(const BoundaryConditions &conditions,
              const dealii::types::boundary_id id)
  {
    WallLaw law(conditions.count(id) > 0 ?
                  conditions.at(id) :
                  BoundaryCondition{BoundaryCondition::sound_hard});
    law.is_open = false;
    return law;
  }


  std::set<unsigned int>
  wall_ids(const BoundaryConditions &conditions)
  {
    std::set<unsigned int> ids;
    for (const auto &[id, condition] : conditions)
      if (!WallLaw(condition).is_open)
        ids.insert(id);
    return ids;
  }
} // namespace dealpw::internal
