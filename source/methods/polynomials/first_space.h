// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_first_space_h
#define dealpw_methods_polynomials_first_space_h

#include "base/geometry.h"
#include "methods/polynomials/load.h"

// The space in which a search with polynomials starts. `box` bounds the mesh.
namespace dealpw::internal::polynomials
{
  /** For each element. Empty if they are too large for polynomials to pay. */
  template <int dim>
  std::vector<unsigned int>
  first_degrees(const Scene<dim> &scene, const Box &box, double accuracy);

  /** No part of the error should fall more slowly than this power of the
   * degree. */
  template <int dim>
  double
  slowest_order(const Scene<dim> &scene, const std::vector<Load<dim>> &loads);

  /** A layer that would send back `reflection` in open space, if it were not
   * deeper by the factor `growth`. */
  template <int dim>
  LayerDepth
  first_layer(const Scene<dim> &scene,
              const Box &box,
              double accuracy,
              double reflection,
              double growth);
} // namespace dealpw::internal::polynomials

#endif
