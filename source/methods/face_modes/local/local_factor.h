// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_face_modes_local_local_factor_h
#define dealpw_methods_face_modes_local_local_factor_h

#include <memory>

#include "algebra/real_or_complex.h"
#include "algebra/symmetric_elimination.h"
#include "methods/face_modes/local/dissection.h"
#include "methods/face_modes/local/random_moments.h"
#include "methods/face_modes/local/tile_matrices.h"

namespace dealpw::internal::face_modes
{
  /**
   * The matrix K of a cell on its nodes, with some linear functionals of the
   * nodes. These are the rows of a matrix C: first the random moments, then
   * those on each face, and then the values of the nodes with raised pivots.
   */
  struct LocalProblem
  {
    Tiling tiling;
    std::shared_ptr<const Dissection> dissection;
    std::vector<FormTerm> terms;

    /** For each face, with a column for each of its nodes. */
    std::array<RealMatrix, 6> face_rows;

    /**
     * Where a box of tiles has a resonance, a pivot vanishes. It is then
     * raised: K has an amount added on the diagonal there, and the Response
     * takes that back through a force on the node.
     */
    std::vector<RaisedPivot> raised_pivots = {};
    double least_pivot = 0;
  };


  /** Solves that are done during a factorization, so that they need no fronts
   * to be kept. */
  struct CarriedSolves
  {
    /** Further functionals, the rows of a matrix R. */
    std::vector<TileRows> watched;

    /** Each becomes what LocalFactor::forward() makes of it. */
    std::vector<std::vector<Complex> *> loads;

    /** The result R K⁻¹ Cᵀ. */
    AnyMatrix responses = {};

    /** The results C K⁻¹ f and R K⁻¹ f, with a column for each load. */
    Matrix functionals_of_loads = {};
    Matrix watched_of_loads = {};
  };


  /** The factorization of a LocalProblem. It is real where K is. */
  class LocalFactor
  {
  public:
    /** Some of the fronts, by their place in the Dissection. */
    using Fronts = std::vector<bool>;

    /**
     * Set the lower triangle of `schur_complement` to -C K⁻¹ Cᵀ, and add the
     * raised pivots that this needs to the problem. Only the `kept` fronts can
     * solve later.
     */
    LocalFactor(LocalProblem &problem,
                const Fronts &kept,
                AnyMatrix &schur_complement,
                CarriedSolves &carried);

    /** The first half of a solve, in place on the load f. Returns C K⁻¹ f. It
     * needs all fronts. */
    std::vector<Complex>
    forward(std::vector<Complex> &load) const;

    /** The second half, which turns forward()'s f into K⁻¹(f + Cᵀ p) on the
     * nodes of the `wanted` fronts. */
    void
    backward(std::vector<Complex> &load,
             const std::vector<Complex> &p,
             const Fronts &wanted) const;

    bool
    has(const Fronts &fronts) const;

    std::size_t
    n_bytes() const;

  private:
    std::shared_ptr<const Dissection> dissection;

    /** For each set of faces, the rows of C that a front has after its nodes.
     */
    std::array<std::vector<unsigned int>, 64> functionals;

    /** For each front, its first columns after eliminate(). */
    std::vector<AnyMatrix> panels;
    Fronts is_kept;
  };
} // namespace dealpw::internal::face_modes

#endif
