// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_discretization_h
#define dealpw_methods_polynomials_discretization_h

#include "methods/method.h"
#include "methods/polynomials/simplex_problem.h"

namespace dealpw::internal::polynomials
{
  /**
   * Assemble the System of a space. A field's estimate comes from its change
   * since `purpose.earlier`, and without that it is 1. Collective.
   */
  template <int dim>
  std::shared_ptr<Discretization<dim>>
  assemble(std::shared_ptr<const SimplexProblem<dim>> problem,
           std::shared_ptr<const Space<dim>> space,
           const Purpose<dim> &purpose);
} // namespace dealpw::internal::polynomials

#endif
