// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_polynomial_search_h
#define dealpw_resolution_polynomial_search_h

#include "resolution/search.h"

namespace dealpw::internal
{
  /**
   * As search(), with polynomials on the triangles or tetrahedra of the mesh.
   * The result is empty if the task is left to the split cells: as polynomials
   * do not suit it, or as only halving cells will reach the accuracy.
   * docs/meshes.md has the steps. Collective.
   */
  template <int dim>
  std::optional<SearchResult<dim>>
  search_polynomials(const Job<dim> &job);
} // namespace dealpw::internal

#endif
