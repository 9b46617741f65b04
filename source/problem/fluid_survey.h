// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_fluid_survey_h
#define dealpw_problem_fluid_survey_h

#include <dealpw/problem.h>

#include "base/geometry.h"

// What sampling tells of a Fluid, before any cells are chosen.
namespace dealpw::internal
{
  /** Refuses a substance that is not physical. */
  template <int dim>
  Substance
  checked_substance(const Fluid<dim> &fluid, const FluidPoint<dim> &point);

  /**
   * The planes along the axes on which the fluid jumps or has a kink inside
   * `bounds`: those that it lists, and the jumps that are found in those cells
   * of the serial `mesh` that are boxes.
   */
  template <int dim>
  GridLines
  find_breaks(const Fluid<dim> &fluid,
              const dealii::Triangulation<dim> &mesh,
              const Box &bounds);


  /** Whether the breaks divide a box into many tiles, and the fluid is constant
   * on each. */
  template <int dim>
  bool
  is_sampled_model(const Fluid<dim> &fluid,
                   const Box &box,
                   const GridLines &breaks);


  /** The fluid in a box. */
  template <int dim>
  class FluidInBox
  {
  public:
    FluidInBox(Fluid<dim> fluid, const Box &box, GridLines breaks);

    /** Whether it is constant on each of so many equal cells. */
    bool
    is_constant_on(const Counts &cells) const;

    /**
     * A number of equal slabs along an axis, `least` or more, such that the
     * fluid changes along that axis only between slabs, if one can be found.
     */
    std::optional<unsigned int>
    fitting_slabs(unsigned int axis, unsigned int least) const;

    /** Whether it consists of a few flat layers, with the `breaks` between
     * them. */
    bool
    is_layered() const;

    const Box box;
    const GridLines breaks;

    double least_speed = 0;

    /** The greatest Substance::absorption, and whether there is any loss. */
    double absorption = 0;
    bool absorbs = false;

    /** Whether it is made of a few substances, so that many cells are equal. */
    bool has_few_values = false;

  private:
    Substance
    at(const Position &point) const;

    bool
    is_constant_across_slabs(unsigned int axis, unsigned int n_slabs) const;

    const Fluid<dim> fluid;
  };
} // namespace dealpw::internal

#endif
