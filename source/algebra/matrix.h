#ifndef dealpw_algebra_matrix_h
#define dealpw_algebra_matrix_h

#include <cassert>
#include <complex>
#include <cstddef>
#include <type_traits>

#include "algebra/page_pool.h"

namespace dealpw::internal
{
  using Complex = std::complex<double>;

  /** A window into column-major storage. */
  template <typename Entry>
  struct Window
  {
    Entry *data = nullptr;
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::size_t stride = 0;

    Entry &
    operator()(const std::size_t i, const std::size_t j) const
    {
      assert(i < rows && j < columns);
      return data[i + j * stride];
    }

    Entry *
    column(const std::size_t j) const
    {
      return data + j * stride;
    }

    Window
    block(const std::size_t first_row,
          const std::size_t first_column,
          const std::size_t n_rows,
          const std::size_t n_columns) const
    {
      assert(first_row + n_rows <= rows && first_column + n_columns <= columns);
      return {column(first_column) + first_row, n_rows, n_columns, stride};
    }

    Window
    row_range(const std::size_t first, const std::size_t count) const
    {
      return block(first, 0, count, columns);
    }

    Window
    column_range(const std::size_t first, const std::size_t count) const
    {
      return block(0, first, rows, count);
    }

    /** The square block on the diagonal that starts at `first`. */
    Window
    square(const std::size_t first, const std::size_t count) const
    {
      return block(first, first, count, count);
    }

    template <typename Other,
              typename = std::enable_if_t<std::is_same_v<Other, const Entry>>>
    operator Window<Other>() const // NOLINT(google-explicit-constructor)
    {
      return {data, rows, columns, stride};
    }
  };

  using View = Window<Complex>;
  using ConstView = Window<const Complex>;


  /** A View that owns its entries. They start out undefined. */
  class Matrix : public View
  {
  public:
    Matrix() = default;

    Matrix(std::size_t n_rows, std::size_t n_columns);

    Matrix(const Matrix &) = delete;

    Matrix(Matrix &&other) noexcept;

    ~Matrix() = default;

    Matrix &
    operator=(const Matrix &) = delete;

    Matrix &
    operator=(Matrix &&other) noexcept;

  private:
    PoolArray<Complex> storage;
  };


  Matrix
  zeros(std::size_t rows, std::size_t columns);

  Matrix
  identity(std::size_t size);

  Matrix
  copy_of(const ConstView &source);

  Matrix
  adjoint_of(const ConstView &source);

  void
  set_zero(const View &target);

  void
  copy(const ConstView &source, const View &target);

  void
  scale(Complex factor, const View &target);

  /** target += factor · source. */
  void
  add(double factor, const ConstView &source, const View &target);

  /** The same for the lower triangles of square matrices. */
  void
  add_lower(double factor, const ConstView &source, const View &target);

  /** Fill the upper triangle so that the matrix is Hermitian. */
  void
  mirror_lower(const View &matrix);

  void
  clear_upper(const View &matrix);

  double
  largest_diagonal_entry(const ConstView &matrix);

  /** The real part of the Frobenius inner product. */
  double
  real_dot(const ConstView &a, const ConstView &b);
} // namespace dealpw::internal

#endif
