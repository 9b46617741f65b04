#ifndef dealpw_bddc_local_correction_h
#define dealpw_bddc_local_correction_h

#include <memory>
#include <vector>

#include "algebra/hermitian_matrix.h"
#include "bddc/edge_constraints.h"

namespace dealpw::internal
{
  /**
   * One subdomain's part of the preconditioner. In dual and primal unknowns,
   * its Schur complement is [L 0; B I] [I 0; 0 S_c] [L 0; B I]ᴴ. The two halves
   * of the solve with this factor, each with the averaging D, enclose the solve
   * with the sum of all S_c.
   *
   * Interface values are ordered as vertices, then edges; coarse values as
   * vertices, then the primal unknowns of each edge.
   */
  class LocalCorrection
  {
  public:
    virtual ~LocalCorrection() = default;

    /** [y; coarse] = [L 0; B I]⁻¹ Dᴴx. The first rows of x keep y. */
    virtual void
    solve_forward(const View &x, const View &coarse) const = 0;

    /** x = D [L 0; B I]⁻ᴴ [y; coarse]. */
    virtual void
    solve_backward(const ConstView &coarse, const View &x) const = 0;
  };


  /**
   * @param schur_complement Whole and definite, from make_edge_sides().
   * @param vertex_weights For each vertex unknown, 1 over its owners.
   * @param may_round Whether the factor and D may be kept in single precision.
   * @param coarse_matrix Set to S_c, which is real if all inputs are.
   */
  std::shared_ptr<LocalCorrection>
  make_local_correction(const AnyMatrix &schur_complement,
                        const std::vector<double> &vertex_weights,
                        const std::vector<const EdgeBasis *> &edges,
                        bool may_round,
                        SharedHermitian &coarse_matrix);
} // namespace dealpw::internal

#endif
