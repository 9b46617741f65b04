// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_packed_symmetric_h
#define dealpw_algebra_packed_symmetric_h

#include <variant>

#include "algebra/blas.h"

namespace dealpw::internal
{
  /**
   * A complex matrix with A = Aᵀ, stored as one triangle in single or double
   * precision. A product with one vector takes the time to read the matrix, and
   * BLAS has no such type in which to save that time.
   */
  class PackedSymmetric
  {
  public:
    PackedSymmetric() = default;

    /** From the lower triangle of a square matrix. */
    PackedSymmetric(const ConstView &lower, bool is_single);

    /** y = op(A) x. */
    void
    apply(Op op, const ConstView &x, const View &y) const;

    Matrix
    unpacked() const;

  private:
    std::size_t n = 0;

    /** Each column has its real parts, and then its imaginary ones. */
    std::variant<Dense<double>, Dense<float>> parts;
  };
} // namespace dealpw::internal

#endif
