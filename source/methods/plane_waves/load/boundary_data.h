// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_load_boundary_data_h
#define dealpw_methods_plane_waves_load_boundary_data_h

#include "methods/plane_waves/form/face_map.h"

namespace dealpw::internal
{
  template <int dim>
  using FaceFunction =
    std::function<Complex(const typename FaceMap<dim>::Sample &)>;

  /**
   * A function on a face, at the points of FaceMap::gauss_points(). If it has a
   * jump or a kink there, the values are those of the polynomial with the same
   * moments, so that the Gauss rule still gives its integrals against the
   * waves.
   */
  template <int dim>
  std::vector<Complex>
  sample_data(const FaceMap<dim> &map, const FaceFunction<dim> &function);
} // namespace dealpw::internal

#endif
