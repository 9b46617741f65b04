// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_face_mode_cells_h
#define dealpw_resolution_face_mode_cells_h

#include "resolution/task.h"

namespace dealpw::internal
{
  /**
   * The first domain for face modes, with the medium on it. Its cells have the
   * size that solves fastest, and a layer that is left open reflects less than
   * `reflection`. Collective.
   */
  template <int dim>
  CellMedium<dim>
  face_mode_cells(const Job<dim> &job, double reflection);

  /** The medium on a domain for face modes. Collective. */
  template <int dim>
  CellMedium<dim>
  varying_medium_on(const Job<dim> &job, typename Domain<dim>::Pointer domain);
} // namespace dealpw::internal

#endif
