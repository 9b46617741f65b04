// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_boundary_condition_h
#define dealpw_boundary_condition_h

#include <deal.II/base/types.h>

#include <dealpw/medium.h>

#include <map>

namespace dealpw
{
  /**
   * The condition @f$Bu = g@f$ on a part of the boundary. This class chooses
   * the operator @f$B@f$, and an Excitation gives the data @f$g@f$, which is
   * zero by default. The normal @f$n@f$ points out of the mesh.
   *
   * @code
   * const BoundaryConditions conditions = {
   *   {1, {BoundaryCondition::sound_hard}},
   *   {2, {BoundaryCondition::impedance, Complex(0.2, 0.1)}}};
   * @endcode
   */
  struct BoundaryCondition
  {
    /** The kinds of condition. */
    enum Kind
    {
      /**
       * @f$\partial_n u + i\kappa u = g@f$ for the field less the incident
       * wave. Waves leave through it, but those that arrive at an angle are
       * partly reflected. An AbsorbingLayer avoids that, and
       * solve_to_accuracy() adds one by default.
       */
      open,
      /** @f$\partial_n u + i\kappa\eta u = g@f$. */
      impedance,
      /** @f$u = g@f$. */
      sound_soft,
      /** @f$\partial_n u = g@f$. */
      sound_hard
    };

    /** The kind. */
    Kind kind = open;

    /**
     * The @f$\eta = \rho c / Z@f$ of a wall with the impedance @f$Z@f$. Only an
     * impedance condition uses it.
     */
    Complex admittance = 1;
  };


  /** Conditions by boundary id. Ids that are not listed are open. */
  using BoundaryConditions =
    std::map<dealii::types::boundary_id, BoundaryCondition>;
} // namespace dealpw

#endif
