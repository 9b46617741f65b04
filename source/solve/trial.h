// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_trial_h
#define dealpw_solve_trial_h

#include "methods/method.h"

namespace dealpw::internal
{
  /**
   * Assemble, set up once, solve for all sources in batches, and hand over each
   * result as it comes. Collective.
   *
   * @return Why some results have no field; empty if the solver converged for
   * all.
   */
  template <int dim>
  std::string
  solve_in(const SearchSpace<dim> &space,
           const Purpose<dim> &purpose,
           const std::function<void(Result<dim>)> &receive);


  /** The results for all sources in one space, with their traces. */
  template <int dim>
  struct Trial
  {
    /** The arguments are those of Purpose. Collective. */
    Trial(SpacePointer<dim> space,
          bool is_kept,
          const Trial *earlier = nullptr,
          double strictness = 1);

    /** The greatest Trace::distance_from() over the sources. Collective. */
    double
    distance_from(const Trial &other) const;

    /** The greatest of a figure over the sources. */
    double
    greatest(double SolveRecord::*figure) const;

    /** For each cell, the greatest over the sources. */
    dealii::Vector<float>
    indicators() const;

    SpacePointer<dim> space;
    bool is_kept;
    std::vector<Result<dim>> results;
    std::string failure;
  };
} // namespace dealpw::internal

#endif
