// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_local_correction_h
#define dealpw_solvers_bddc_local_correction_h

#include <memory>
#include <vector>

#include "algebra/hermitian_matrix.h"
#include "solvers/bddc/edge_constraints.h"

namespace dealpw::internal
{
  /**
   * One subdomain's part of the paper's Algorithm 3.2. In the dual and primal
   * unknowns, its Schur complement is
   *
   *   [L 0; B I] [I 0; 0 S_c] [L 0; B I]ᴴ,
   *
   * and the coarse matrix is the sum of all S_c. To apply the preconditioner,
   * call solve_forward() on each subdomain, solve the coarse problem, and call
   * solve_backward(). D is the subdomain's scaling.
   *
   * Interface values are ordered as vertices, then edges; coarse values as
   * vertices, then the primal unknowns of each edge.
   */
  class LocalCorrection
  {
  public:
    virtual ~LocalCorrection() = default;

    /** Step 1: [y; coarse] = [L 0; B I]⁻¹ Dᴴx, with y in the top of x. */
    virtual void
    solve_forward(const View &x, const View &coarse) const = 0;

    /** Step 3: x = D [L 0; B I]⁻ᴴ [y; coarse]. */
    virtual void
    solve_backward(const ConstView &coarse, const View &x) const = 0;
  };


  /**
   * @param schur_complement Definite and with both triangles, as
   * make_edge_sides() leaves it.
   * @param vertex_weights For each vertex unknown, 1/N for its N owners.
   * @param allow_single_precision Whether the factor and D may be stored as
   * floats, if the condition number permits.
   * @param coarse_matrix Set to S_c, which is real if all inputs are.
   */
  std::shared_ptr<LocalCorrection>
  make_local_correction(const AnyMatrix &schur_complement,
                        const std::vector<double> &vertex_weights,
                        const std::vector<const EdgeBasis *> &edges,
                        bool allow_single_precision,
                        SharedHermitian &coarse_matrix);
} // namespace dealpw::internal

#endif
