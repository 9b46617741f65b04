// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_form_h
#define dealpw_methods_polynomials_form_h

#include "algebra/real_or_complex.h"
#include "methods/polynomials/space.h"

// The weak form ∫ ∇u·∇v/ρ - κ²uv/ρ + ∮ γuv/ρ as a sum of symmetric matrices:
// one for each element, and one for each face at the boundary or its prism.
namespace dealpw::internal::polynomials
{
  /** The γ that stands in for a soft wall. It leaves a relative error of
   * 1e-12. */
  template <int dim>
  double
  penalty_on(const Simplex<dim> &face)
  {
    return 1e12 / face.diameter;
  }

  /** Those of each matrix. */
  template <int dim>
  std::vector<std::vector<unsigned int>>
  unknowns_of_matrices(const Space<dim> &space);

  template <int dim>
  std::vector<AnyMatrix>
  assemble_matrices(const Space<dim> &space);
} // namespace dealpw::internal::polynomials

#endif
