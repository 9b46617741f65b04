// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_cost_h
#define dealpw_methods_plane_waves_cost_h

#include "methods/method.h"
#include "methods/system_shape.h"

// The model of the time and memory of plane waves. A SystemShape here is that
// of the cells, from shape_of(), and `cut_share` is the share that bodies cut.
namespace dealpw::internal::plane_waves
{
  /** The size of one solve. */
  template <int dim>
  SolveSize
  size_of(const PreparedProblem<dim> &problem,
          const SystemShape &cells,
          unsigned int directions,
          double cut_share = 0);

  /** The same with `growth` times the cells of a medium. Collective. */
  template <int dim>
  SolveSize
  size_of(const CellMedium<dim> &medium,
          unsigned int directions,
          double growth = 1);

  /** The offer for cells with this product of wave number and radius. */
  template <int dim>
  Offer
  offer_on(const Context<dim> &context,
           const SystemShape &cells,
           double phase,
           double cut_share);

  /** The κh of the cells that solve fastest, or that given directions resolve.
   */
  template <int dim>
  double
  preferred_phase(const Context<dim> &context, double wave_number);
} // namespace dealpw::internal::plane_waves

#endif
