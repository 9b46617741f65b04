// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_layer_choice_h
#define dealpw_methods_layer_choice_h

#include "methods/cell_medium.h"

namespace dealpw::internal
{
  /**
   * The shallowest layer that sends back less than `reflection` of any wave
   * between two points of the mesh, grazing waves included. `medium` is that of
   * the same mesh with a layer of one cell. Collective.
   */
  template <int dim>
  LayerShape
  choose_layer(const CellMedium<dim> &medium, double reflection);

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
