// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_edge_constraints_h
#define dealpw_solvers_bddc_edge_constraints_h

#include <dealpw/bddc_settings.h>

#include <vector>

#include "algebra/real_or_complex.h"

namespace dealpw::internal
{
  /**
   * The matrices of an edge E in one of its subdomains, whose Schur complement
   * is S.
   */
  struct EdgeSide
  {
    /**
     * S_EE, the paper's S_F: the energy of values on E if the rest of the
     * interface is zero.
     */
    AnyMatrix stiffness;

    /**
     * (S⁻¹)_EE, the inverse of the paper's S̄_F, which is the least energy over
     * all values of the rest.
     */
    AnyMatrix flexibility;
  };

  /**
   * Return the EdgeSide of each edge of a subdomain. The edges are the last
   * rows of its Schur complement, of which the lower triangle is given. That
   * matrix is changed in place: its diagonal is shifted by a small multiple of
   * `scale` to make it definite, and its upper triangle is filled.
   */
  std::vector<EdgeSide>
  make_edge_sides(const AnyMatrix &schur_complement,
                  double scale,
                  const std::vector<std::size_t> &edge_sizes);


  /**
   * The change of basis on an edge, for one of its subdomains. The unknowns x
   * become
   *
   *   dual = x[others],   primal = x[pivots] + weights · x[others].
   */
  struct EdgeBasis
  {
    std::vector<unsigned int> pivots;
    std::vector<unsigned int> others;
    AnyMatrix weights;

    /** Maps (dual, primal) to D x, this side's summand of the average. */
    AnyMatrix averaging;
  };

  /**
   * Solve an edge's eigenproblem A^D v = λBv (section 3.2 of the paper), in
   * which each λ > Θ gives a primal unknown. Return the basis of each side:
   * real if all sides are. The settings must have a threshold.
   */
  std::vector<EdgeBasis>
  make_edge_bases(const std::vector<const EdgeSide *> &sides,
                  const BDDCSettings &settings);
} // namespace dealpw::internal

#endif
