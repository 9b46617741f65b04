// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_polynomials_prisms_h
#define dealpw_methods_polynomials_prisms_h

#include "methods/polynomials/space.h"
#include "methods/polynomials/tables.h"

namespace dealpw::internal::polynomials
{
  /** The weak form in the absorbing layer. See LayerDepth. */
  template <int dim>
  class Prisms
  {
  public:
    explicit Prisms(const Space<dim> &space);

    /** On the unknowns of Space::on_prism(). Any thread may call this. */
    Matrix
    matrix(const Simplex<dim> &face) const;

  private:
    /** The term without derivatives, and one for each pair of axes. */
    static constexpr unsigned int n_terms = 1 + dim * dim;

    /** A row for each point of the face, and a column for each term and t. */
    Matrix
    factors_on(const Simplex<dim> &face, const Tables &tables) const;

    const Space<dim> &space;
    const Tables in_depth;
    const ByDegree<Tables> on_faces;
  };
} // namespace dealpw::internal::polynomials

#endif
