// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_simplex_problem_h
#define dealpw_methods_polynomials_simplex_problem_h

#include "methods/cell_medium.h"
#include "methods/polynomials/solution.h"

namespace dealpw::internal::polynomials
{
  /** A problem at one frequency, on the simplices that its cells were split
   * from. */
  template <int dim>
  struct SimplexProblem
  {
    /** `medium` is on the split cells, without a layer. Collective. */
    SimplexProblem(CellMedium<dim> medium,
                   const std::shared_ptr<const SimplexMesh<dim>> &mesh);

    const CellMedium<dim> medium;

    /** What the problem has that polynomials lack. If this is not empty, the
     * rest is. */
    std::string refusal;

    std::shared_ptr<const Scene<dim>> scene;
    std::vector<Load<dim>> loads;

    /** No part of the error should fall more slowly than this power of the
     * degree. */
    double slowest_order = 0;
  };
} // namespace dealpw::internal::polynomials

#endif
