// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_form_h
#define dealpw_methods_polynomials_form_h

#include <vector>

#include "methods/polynomials/space.h"
#include "solvers/direct/mumps.h"

namespace dealpw::internal::polynomials
{
  /**
   * The weak form ∫ ∇u·∇v/ρ - κ²uv/ρ + ∮ γuv/ρ as a sum of terms: one for each
   * element, and one for each face at the boundary or its prism. These are
   * those of one of `n_shares` regions of the mesh. Each has both of its
   * triangles, and lists its interior unknowns first.
   */
  template <int dim>
  std::vector<SymmetricTerm>
  assemble_terms(const Space<dim> &space,
                 unsigned int share,
                 unsigned int n_shares);
} // namespace dealpw::internal::polynomials

#endif
