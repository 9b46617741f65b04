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
    /**
     * Also sets the lower triangle of `schur_complement` to S. Only a level
     * that iterates keeps the terms that apply_schur_complement() needs.
     */
    Substructure(const BlockMatrix &matrix,
                 bool iterates,
                 Matrix &schur_complement);

    /** x = S x. */
    void
    apply_schur_complement(const View &x) const;

    /** g = -A_ΓI A_II⁻¹ f. Destroys f. */
    void
    condense(const View &f, const View &g) const;

    /** f = A_II⁻¹ (f - A_IΓ x). */
    void
    extend(const ConstView &x, const View &f) const;

    /** The largest entry of a term on the interface: what rounding in S relates
     * to. */
    double
    scale() const;

  private:
    struct Coupling
    {
      std::size_t row;
      std::size_t column;
      Matrix matrix;
    };

    struct Rows
    {
      bool are_interior;
      std::size_t first;
      std::size_t count;
    };

    struct InterfaceTerm
    {
      SharedHermitian matrix;
      double weight;
      std::vector<Rows> rows;
    };

    PartialCholesky factor;
    std::size_t interior_size = 0;
    double largest_entry = 0;

    /** The blocks of A_ΓI. */
    std::vector<Coupling> to_interior;

    /** The terms that touch the interface. The matrix has them anyway. */
    std::vector<InterfaceTerm> interface_terms;
  };
} // namespace dealpw::internal

#endif
