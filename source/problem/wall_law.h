// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_wall_law_h
#define dealpw_problem_wall_law_h

#include <dealpw/boundary_condition.h>

#include <set>

namespace dealpw::internal
{
  /**
   * The law a u + b ∂u/∂n = g of a part of the boundary, where n points out of
   * the fluid. Methods know a boundary only by its law.
   */
  struct WallLaw
  {
    /** The only place that tells the kinds of BoundaryCondition apart. */
    explicit WallLaw(const BoundaryCondition &condition = {});

    /** Whether b = 0 and a = 1. Otherwise b = 1 and a = iκη. */
    bool is_dirichlet = false;

    /** η, or zero for a Dirichlet condition. */
    Complex admittance = 0;

    /** Whether the fluid goes on, so that incident waves enter here. */
    bool is_open = false;

    Complex
    a(const Complex wave_number) const
    {
      return is_dirichlet ? 1 : Complex(0, 1) * wave_number * admittance;
    }

    double
    b() const
    {
      return is_dirichlet ? 0 : 1;
    }

    /** The g of a field with this value and this ∂u/∂n. */
    Complex
    data_of(const Complex wave_number,
            const Complex value,
            const Complex slope) const
    {
      return a(wave_number) * value + b() * slope;
    }

    /** The reflection coefficient at this cosine of the angle to the normal. */
    Complex
    reflection(const Complex cosine) const
    {
      return is_mirror() ? (is_dirichlet ? -1. : 1.) :
                           (cosine - admittance) / (cosine + admittance);
    }

    /** Whether reflection() is the same at all angles. */
    bool
    is_mirror() const
    {
      return admittance == 0.;
    }
  };


  /** That of a boundary of the mesh, which is open unless it is listed. */
  WallLaw
  law_of_boundary(const BoundaryConditions &conditions,
                  dealii::types::boundary_id id);

  /** That of a body's wall, which is sound hard unless it is listed, and is
   * never open. */
  WallLaw
  law_of_body(const BoundaryConditions &conditions,
              dealii::types::boundary_id id);

  /** The boundary ids that are not open. */
  std::set<unsigned int>
  wall_ids(const BoundaryConditions &conditions);
} // namespace dealpw::internal

#endif
