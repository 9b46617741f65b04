// SPDX-License-Identifier: LGPL-2.1-or-later

#include "geometry/surfaces/body_geometry.h"
#include "solve/resonance.h"
#include "solve/trial.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    bool
    is_lossless_cavity(const CellMedium<dim> &medium)
    {
      const PreparedProblem<dim> &problem = medium.problem();
      if (problem.bodies)
        for (const auto &wall : problem.bodies->geometry().areas)
          if (law_of_body(problem.conditions, wall.first).admittance.real() !=
              0)
            return false;
      const auto loses = [&](const auto &cell) {
        for (const auto &face : cell->face_iterators())
          if (face->at_boundary() && medium.law_at(face).admittance.real() != 0)
            return 1.;
        return 0.;
      };
      return medium.domain->greatest(loses) == 0 && !medium.absorbs();
    }
  } // namespace


  template <int dim>
  bool
  is_at_resonance(const SearchSpace<dim> &space, const bool solver_failed)
  {
    if (!is_lossless_cavity(space.medium))
      return false;
    const auto with_loss = [&](const double loss) {
      Context<dim> context = space.medium.context;
      context.loss = loss;
      return Trial<dim>(space.with_medium({context,
                                           space.medium.domain,
                                           space.medium.sampling}),
                        true);
    };

    // A little loss cures a singular matrix only if a resonance made it so, and
    // only at a resonance does a tenth of that loss change the field much.
    const Trial<dim> lossy = with_loss(1e-4);
    if (!lossy.failure.empty() || solver_failed)
      return lossy.failure.empty();
    const Trial<dim> less_lossy = with_loss(1e-5);
    return less_lossy.failure.empty() && lossy.distance_from(less_lossy) >= 2;
  }


  template bool
  is_at_resonance(const SearchSpace<2> &, bool);
  template bool
  is_at_resonance(const SearchSpace<3> &, bool);
} // namespace dealpw::internal
