#ifndef dealpw_boundary_condition_h
#define dealpw_boundary_condition_h

#include <deal.II/base/types.h>

#include <dealpw/medium.h>

#include <map>

namespace dealpw
{
  /** The condition on a part of the boundary. An Excitation gives its g. */
  struct BoundaryCondition
  {
    /** The kinds of condition. */
    enum Kind
    {
      /** ∂u/∂n + iκu = g for the field less the incident wave. */
      open,
      /** ∂u/∂n + iκηu = g. */
      impedance,
      /** u = g. */
      sound_soft,
      /** ∂u/∂n = g. */
      sound_hard
    };

    /** The kind. */
    Kind kind = open;

    /** η of an impedance condition: ρc over the wall's impedance. */
    Complex admittance = 1;
  };


  /** Conditions by boundary id. Ids that are not listed are open. */
  using BoundaryConditions =
    std::map<dealii::types::boundary_id, BoundaryCondition>;
} // namespace dealpw

#endif
