#ifndef dealpw_algebra_compact_matrix_h
#define dealpw_algebra_compact_matrix_h

#include "algebra/blas.h"

namespace dealpw::internal
{
  /**
   * A constant matrix that may be stored in single precision. Products are
   * always in double precision, so it remains an exactly linear operator.
   */
  class CompactMatrix
  {
  public:
    CompactMatrix(const ConstView &source, bool single_precision);

    std::size_t
    n_rows() const;

    std::size_t
    n_columns() const;

    /** y += op(A) x. */
    void
    add_product(Op op, const ConstView &x, const View &y) const;

    /** y += A Aᴴ x. */
    void
    add_gram_product(const ConstView &x, const View &y) const;

  private:
    /** The entries in double precision, in `scratch` if need be. */
    ConstView
    widened(Matrix &scratch) const;

    std::size_t rows;
    std::size_t columns;
    Matrix doubles;
    PoolArray<float> floats;
  };
} // namespace dealpw::internal

#endif
