#ifndef dealpw_bddc_edge_constraints_h
#define dealpw_bddc_edge_constraints_h

#include <dealpw/bddc_settings.h>

#include <vector>

#include "algebra/real_or_complex.h"

namespace dealpw::internal
{
  /** An edge E as one of its subdomains sees it. */
  struct EdgeSide
  {
    /** S_EE: the energy of the edge with the rest of the interface at zero. */
    AnyMatrix stiffness;

    /** (S⁻¹)_EE: the inverse of its energy with the rest left free. */
    AnyMatrix flexibility;
  };

  /**
   * Shift the diagonal of a subdomain's Schur complement until it is definite,
   * make it whole, and return the side of each edge. The edges are its last
   * rows.
   */
  std::vector<EdgeSide>
  make_edge_sides(const AnyMatrix &schur_complement,
                  double scale,
                  const std::vector<std::size_t> &edge_sizes);


  /**
   * An edge's unknowns x as dual ones, x[others], and primal ones,
   * x[pivots] + weights · x[others], for one of its subdomains.
   */
  struct EdgeBasis
  {
    std::vector<unsigned int> pivots;
    std::vector<unsigned int> others;
    AnyMatrix weights;

    /** From the (dual, primal) unknowns to this side's share of the average x.
     */
    AnyMatrix averaging;
  };

  /**
   * Solve an edge's eigenproblem, and return the basis of each side: real
   * if all sides are. The settings must have a threshold.
   */
  std::vector<EdgeBasis>
  make_edge_bases(const std::vector<const EdgeSide *> &sides,
                  const BDDCSettings &settings);
} // namespace dealpw::internal

#endif
