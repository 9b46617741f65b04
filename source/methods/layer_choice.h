// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_layer_choice_h
#define dealpw_methods_layer_choice_h

#include "methods/cell_medium.h"

namespace dealpw::internal
{
  /**
   * The shallowest layer that sends back less than the allowed echo of any wave
   * between two points of the mesh, grazing waves included. `medium` is that of
   * the same mesh with a layer of one cell. Collective.
   */
  template <int dim>
  LayerShape
  choose_layer(const CellMedium<dim> &medium);

  /**
   * At a low frequency, a layer of equal cells would dwarf the mesh, so its
   * cells grow outwards. Empty if the frequency is not low. `medium` is as for
   * choose_layer(). Collective.
   */
  template <int dim>
  std::optional<LayerShape>
  graded_layer(const CellMedium<dim> &medium);

  /** The depth in whole cells. Refuses a layer that would dwarf the mesh. */
  template <int dim>
  unsigned int
  checked_layer_cells(const CellMedium<dim> &medium, double n_cells);

  /**
   * Whether waves run through the layer between two mirrors. Near the cut-off
   * of a mode they hardly decay, which no formula for open space foresees.
   * Collective.
   */
  template <int dim>
  bool
  has_duct_in_layer(const CellMedium<dim> &medium);

  /** The most that a layer around a box sends back of a wave between two points
   * in it. */
  double
  layer_echo(unsigned int dimension,
             const Box &box,
             double wave_number,
             double depth,
             double strength);

  /** The least Re κ in the layer. Collective. */
  template <int dim>
  double
  wave_number_in_layer(const CellMedium<dim> &medium);
} // namespace dealpw::internal

#endif
