#ifndef dealpw_algebra_hermitian_matrix_h
#define dealpw_algebra_hermitian_matrix_h

#include <map>
#include <memory>
#include <unordered_map>

#include "algebra/matrix.h"

namespace dealpw::internal
{
  /** A Hermitian matrix that stores one triangle. */
  class HermitianMatrix
  {
  public:
    /** From the lower triangle of a square matrix. */
    explicit HermitianMatrix(const ConstView &lower);

    /** From the packed() of another. */
    HermitianMatrix(std::size_t size, Matrix packed);

    std::size_t
    size() const;

    ConstView
    packed() const;

    /** Add `weight` times the block at (row, column) to `target`. */
    void
    add_block_to(double weight,
                 std::size_t row,
                 std::size_t column,
                 const View &target) const;

    /** All entries. */
    Matrix
    unpacked() const;

    /** y = A x. */
    void
    apply(const ConstView &x, const View &y) const;

    /** On the diagonal, and so anywhere if the matrix is semidefinite. */
    double
    largest_entry() const;

  private:
    /** Column j, to be indexed by rows from j on. */
    Complex *
    column(std::size_t j) const;

    std::size_t n;
    Matrix entries;
  };

  using SharedHermitian = std::shared_ptr<const HermitianMatrix>;


  /**
   * Replaces matrices that differ only by the rounding of mesh coordinates with
   * the first of their kind, so that equality becomes a matter of pointers.
   */
  class EqualMatrices
  {
  public:
    SharedHermitian
    representative(const SharedHermitian &matrix);

  private:
    std::multimap<double, SharedHermitian> by_fingerprint;
    std::unordered_map<SharedHermitian, SharedHermitian> known;
  };
} // namespace dealpw::internal

#endif
