// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_form_cell_form_h
#define dealpw_methods_face_modes_form_cell_form_h


#include "methods/face_modes/form/space.h"
#include "methods/face_modes/local/tile_matrices.h"

namespace dealpw::internal::face_modes
{
  /**
   * The γ in ∂u/∂n + γu = g on a face at the boundary. A Dirichlet
   * condition is a penalty: γ is so large that u = g/γ holds to rounding.
   */
  Complex
  wall_coefficient(const WallLaw &law, Complex wave_number, double cell_size);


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

    std::vector<FormTerm> terms;

    /** Space::mode_weight() on the samples of each mortar's face. */
    std::vector<std::vector<double>> mortar_weights;
  };


  /** The places in Space::cells, in groups whose Responses are equal. */
  template <int dim>
  std::vector<std::vector<std::size_t>>
  group_equal_cells(const Space<dim> &space);
} // namespace dealpw::internal::face_modes

#endif
