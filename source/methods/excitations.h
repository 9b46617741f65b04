// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_excitations_h
#define dealpw_methods_excitations_h

#include "methods/cell_medium.h"

namespace dealpw::internal
{
  /** The problem's sources at the medium's frequency. Collective. */
  template <int dim>
  std::vector<Excitation<dim>>
  excitations_on(const CellMedium<dim> &medium);

  /** A source's exact solution; empty if it has none. Collective. */
  template <int dim>
  Wave<dim>
  exact_wave(const Source<dim> &source, const CellMedium<dim> &medium);
} // namespace dealpw::internal

#endif
