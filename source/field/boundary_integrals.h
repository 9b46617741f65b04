// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_boundary_integrals_h
#define dealpw_field_boundary_integrals_h

#include <dealpw/wave_field.h>

#include "field/boundary_figures.h"

namespace dealpw::internal
{
  /** Some parts of the boundary of the mesh, without its absorbing layer. */
  struct BoundaryParts
  {
    std::vector<unsigned int> ids;

    /** The id that the layer covers on each side of the bounding box. */
    std::map<unsigned int, unsigned int> ids_under_layer;
  };


  /**
   * The figures of each part. Collective.
   *
   * @param conditions Those that the field obeys.
   * @param density_phase A complex factor on all densities, which the field
   *   does not depend on.
   */
  template <int dim>
  std::vector<BoundaryFigures>
  integrate_boundaries(const WaveField<dim> &field,
                       const BoundaryConditions &conditions,
                       const BoundaryParts &parts,
                       double angular_frequency,
                       Complex density_phase = 1);
} // namespace dealpw::internal

#endif
