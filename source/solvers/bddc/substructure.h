// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_substructure_h
#define dealpw_solvers_bddc_substructure_h

#include <memory>

#include "algebra/block_matrix.h"
#include "algebra/real_or_complex.h"

namespace dealpw::internal
{
  /**
   * A subdomain's matrix with its interior I eliminated. It applies the Schur
   * complement S = A_ΓΓ - A_ΓI A_II⁻¹ A_IΓ through the sparse factors, which
   * are half the size of S.
   */
  class Substructure
  {
  public:
    virtual ~Substructure() = default;

    /** x = S x. */
    virtual void
    apply_schur_complement(const View &x) const = 0;

    /** g = -A_ΓI A_II⁻¹ f. Destroys f. */
    virtual void
    condense(const View &f, const View &g) const = 0;

    /** f = A_II⁻¹ (f - A_IΓ x): step 2 of the paper's Algorithm 3.3. */
    virtual void
    extend(const View &x, const View &f) const = 0;
  };


  /**
   * Eliminate the interior, and set the lower triangle of `schur_complement` to
   * S, which is real if all terms are. apply_schur_complement() needs A_ΓΓ,
   * which is kept only if `will_iterate` is true.
   */
  std::shared_ptr<Substructure>
  make_substructure(const BlockMatrix &matrix,
                    bool will_iterate,
                    AnyMatrix &schur_complement);

  /**
   * The largest entry of any term that touches the interface. The rounding
   * errors in S are proportional to it.
   */
  double
  interface_scale(const BlockMatrix &matrix);
} // namespace dealpw::internal

#endif
