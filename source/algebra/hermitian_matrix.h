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

    /** One column with the parts of all stored entries. */
    MatrixView<const double>
    packed() const
    {
      return parts;
    }

    /** On the diagonal, and so anywhere if the matrix is semidefinite. */
    double
    largest_entry() const
    {
      return largest;
    }

    // In the following, only a real matrix may have real arguments.

    /** Add `weight` times the block at (row, column) to `target`. */
    template <typename Entry>
    void
    add_block_to(double weight,
                 std::size_t row,
                 std::size_t column,
                 const MatrixView<Entry> &target) const;

    /** All entries. */
    template <typename Entry = Complex>
    Dense<Entry>
    unpacked() const;

    /** y = A x. */
    void
    apply(const View &x, const View &y) const;


  private:
    /** Call `action` with a function that gives column j, to be indexed by
     * rows from j on. */
    template <typename Entry, typename Action>
    void
    with_columns(const Action &action) const;

    std::size_t n;
    RealMatrix parts;
    double largest = 0;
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
