// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_plane_waves_field_projection_h
#define dealpw_methods_plane_waves_field_projection_h

#include <map>

#include "methods/plane_waves/field/field.h"

namespace dealpw::internal
{
  /** Takes fields of other directions on the same cells into a system's space.
   */
  template <int dim>
  class Projection
  {
  public:
    /** Keeps a reference. */
    explicit Projection(const HelmholtzSystem<dim> &system)
      : system(system)
    {
    }

    /** The vector whose traces are closest to those of the field's. Collective.
     */
    void
    apply(const WaveField<dim> &field, VectorType &vector);

  private:
    const HelmholtzSystem<dim> &system;

    /** By the basis of the system. All fields must come from one space. */
    std::map<const WaveBasis<dim> *, std::shared_ptr<const Matrix>> matrices;
  };
} // namespace dealpw::internal

#endif
