#ifndef dealpw_bddc_local_correction_h
#define dealpw_bddc_local_correction_h

#include <variant>
#include <vector>

#include "algebra/hermitian_matrix.h"
#include "bddc/edge_constraints.h"

namespace dealpw::internal
{
  /** The rows of W and Ψ (see below) that belong to edges. */
  template <typename Entry>
  struct EdgeMaps
  {
    /** The columns of W for each edge, without the zeros at their ends. */
    std::vector<Dense<Entry>> dual_strips;
    Dense<Entry> coarse;
  };


  /**
   * One subdomain's part of the preconditioner Σ (WWᴴ + Ψ S_c⁻¹ Ψᴴ). WWᴴ solves
   * with the primal unknowns at zero, and Ψ is the coarse basis of least
   * energy. Both include the scaling, so applying them takes matrix products
   * only.
   *
   * Interface values are ordered as vertices, then edges; coarse values as
   * vertices, then the primal unknowns of each edge.
   */
  class LocalCorrection
  {
  public:
    /**
     * @param schur_complement Whole and definite, from make_edge_sides().
     * @param vertex_weights For each vertex unknown, 1 over its owners.
     * @param may_round Whether W and Ψ may be in single precision.
     * @param coarse_matrix Set to this subdomain's term of S_c.
     */
    LocalCorrection(const ConstView &schur_complement,
                    std::vector<double> vertex_weights,
                    const std::vector<const EdgeBasis *> &edges,
                    bool may_round,
                    SharedHermitian &coarse_matrix);

    /** coarse = Ψᴴx, then x = WWᴴx. */
    void
    restrict_and_solve(const View &x, const View &coarse) const;

    /** x += Ψ coarse. */
    void
    add_prolongation(const ConstView &coarse, const View &x) const;

  private:
    std::vector<double> vertex_weights;

    std::variant<EdgeMaps<Complex>, EdgeMaps<ComplexFloat>> maps;
  };
} // namespace dealpw::internal

#endif
