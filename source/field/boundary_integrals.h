// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_field_boundary_integrals_h
#define dealpw_field_boundary_integrals_h

#include <dealpw/wave_field.h>

#include "field/boundary_figures.h"
#include "field/boundary_parts.h"

namespace dealpw::internal
{
  /**
   * The figures of each part. Collective.
   *
   * @param conditions Those that the field obeys.
   */
  template <int dim>
  std::vector<BoundaryFigures>
  integrate_boundaries(const WaveField<dim> &field,
                       const BoundaryConditions &conditions,
                       const BoundaryParts &parts,
                       double angular_frequency);
} // namespace dealpw::internal

#endif
