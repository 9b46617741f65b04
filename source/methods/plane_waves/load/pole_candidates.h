// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_pole_candidates_h
#define dealpw_methods_plane_waves_load_pole_candidates_h

#include "methods/plane_waves/load/poles.h"
#include "methods/plane_waves/load/source_patch.h"

namespace dealpw::internal
{
  /**
   * Poles outside a cell whose fields span what the reflectors add to a
   * source's field there, as far as the cell's waves cannot follow it.
   *
   * Continued beyond the cell, that field is singular at the source, at its
   * images, along rays behind these, and at corners. The poles crowd
   * geometrically along such rays, as in the method of Gopal and Trefethen
   * (PNAS 116, 2019). `first_guess` joins them, so that the fit can undo it.
   */
  template <int dim>
  Poles<dim>
  pole_candidates(const SourcePatch<dim> &patch,
                  const CellOutline<dim> &cell,
                  const Poles<dim> &first_guess);
} // namespace dealpw::internal

#endif
