#ifndef dealpw_bddc_substructure_h
#define dealpw_bddc_substructure_h

#include <vector>

#include "algebra/partial_cholesky.h"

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
    /** Also sets the lower triangle of `schur_complement` to S. */
    Substructure(const BlockMatrix &matrix, Matrix &schur_complement);

    /** x = S x. */
    void
    apply_schur_complement(const View &x) const;

    /** g = -A_ΓI A_II⁻¹ f. Destroys f. */
    void
    condense(const View &f, const View &g) const;

    /** f = A_II⁻¹ (f - A_IΓ x). */
    void
    extend(const ConstView &x, const View &f) const;

    /** The largest entry of A_ΓΓ, to which the rounding errors in S relate. */
    double
    scale() const;

  private:
    struct Coupling
    {
      std::size_t row;
      std::size_t column;
      Matrix matrix;
    };

    /** g += weight · A_ΓI u. */
    void
    add_from_interior(double weight, const ConstView &u, const View &g) const;

    PartialCholesky factor;
    std::size_t interior_size = 0;

    /** The blocks of A_ΓI. */
    std::vector<Coupling> to_interior;

    /** The blocks of A_ΓΓ on and below the diagonal. */
    std::vector<Coupling> on_interface;
  };
} // namespace dealpw::internal

#endif
