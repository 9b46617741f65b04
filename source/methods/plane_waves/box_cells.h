// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_box_cells_h
#define dealpw_methods_plane_waves_box_cells_h

#include "methods/prepared_problem.h"

namespace dealpw::internal::plane_waves
{
  /**
   * The cells of a box before the options' refinements: the given ones, or
   * those that solve fastest. Their faces lie on the medium's jumps if they
   * can, and otherwise on the edges of bodies.
   *
   * @param[out] follows_medium Whether the medium is constant on each cell.
   */
  template <int dim>
  BoxCells
  box_cells(const Context<dim> &context, bool &follows_medium);
} // namespace dealpw::internal::plane_waves

#endif
