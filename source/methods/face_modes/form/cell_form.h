// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_cell_form_h
#define dealpw_methods_face_modes_form_cell_form_h

#include <cstdint>

#include "methods/face_modes/form/space.h"
#include "methods/face_modes/local/tile_matrices.h"

namespace dealpw::internal::face_modes
{
  /**
   * The γ in ∂u/∂n + γu = g on a face at the boundary. A sound-soft wall has a
   * γ so large that it fixes u = g/γ to rounding.
   */
  Complex
  wall_coefficient(const BoundaryCondition &condition,
                   Complex wave_number,
                   double cell_size);


  /**
   * The medium and the shape of a cell, as the coefficients of the form
   *
   *   ∫ ∇u·∇v/ρ - κ²uv/ρ  +  ∮ γuv/ρ,
   *
   * divided by LocalCell::unit.
   */
  template <int dim>
  struct CellForm
  {
    CellForm(const Space<dim> &space, const LocalCell<dim> &cell);

    using Fingerprint = std::array<std::uint64_t, 2>;

    /** Equal for cells whose Responses are equal up to rounding. */
    Fingerprint
    fingerprint(const LocalCell<dim> &cell) const;

    std::vector<FormTerm> terms;

    /** Space::mode_weight() on the samples of each port's face. */
    std::vector<std::vector<double>> port_weights;
  };
} // namespace dealpw::internal::face_modes

#endif
