// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_hermitian_matrix_h
#define dealpw_algebra_hermitian_matrix_h

#include <map>
#include <memory>
#include <unordered_map>

#include "algebra/matrix.h"

namespace dealpw::internal
{
  /** A real or complex Hermitian matrix that stores one triangle. */
  class HermitianMatrix
  {
  public:
    /** From the lower triangle of a square matrix. */
    explicit HermitianMatrix(const ConstView &lower);

    explicit HermitianMatrix(const MatrixView<const double> &lower);

    /** From the packed() of another. */
    HermitianMatrix(std::size_t size, RealMatrix packed);

    std::size_t
    size() const
    {
      return n;
    }

    bool
    is_real() const
    {
      return parts.rows == n * (n + 1) / 2;
    }

    /** The lower triangle by columns, as one column of real numbers. */
    MatrixView<const double>
    packed() const
    {
      return parts;
    }

    /** The largest diagonal entry. A semidefinite matrix has none larger. */
    double
    largest_entry() const
    {
      return largest;
    }

    // Below, `Entry` may be double only if the matrix is real.

    /** Add `weight` times the block at (row, column) to `target`. */
    template <typename Entry>
    void
    add_block_to(double weight,
                 std::size_t row,
                 std::size_t column,
                 const MatrixView<Entry> &target) const;

    /** A dense copy with both triangles. */
    template <typename Entry = Complex>
    Dense<Entry>
    unpacked() const;

    /** y = A x. */
    void
    apply(const View &x, const View &y) const;


  private:
    /**
     * Call `action(column)`, where `column(j)[i]` is the entry (i, j) for
     * i ≥ j.
     */
    template <typename Entry, typename Action>
    void
    with_columns(const Action &action) const;

    std::size_t n;
    RealMatrix parts;
    double largest = 0;
  };

  using SharedHermitian = std::shared_ptr<const HermitianMatrix>;


  /**
   * Maps matrices that are equal up to rounding to the first of them that it
   * was given. Afterwards, comparing pointers tells whether two are equal.
   */
  class EqualMatrices
  {
  public:
    /**
     * Entries that differ by less than `rounding`, relative to the largest
     * entry, count as equal. Rounded coordinates change an entry by about ε
     * times the size of the domain in wavelengths, which may be a few thousand.
     */
    explicit EqualMatrices(const double rounding = 2e-12)
      : rounding(rounding)
    {
    }

    SharedHermitian
    representative(const SharedHermitian &matrix);

  private:
    double rounding;
    std::multimap<double, SharedHermitian> by_fingerprint;
    std::unordered_map<SharedHermitian, SharedHermitian> known;
  };
} // namespace dealpw::internal

#endif
