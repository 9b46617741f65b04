// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_matrix_h
#define dealpw_algebra_matrix_h

#include <algorithm>
#include <cassert>
#include <complex>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "algebra/page_pool.h"

namespace dealpw::internal
{
  using Complex = std::complex<double>;
  using ComplexFloat = std::complex<float>;

  /** The type of the real part of an entry: float or double. */
  template <typename Entry>
  using Part = decltype(std::real(std::declval<Entry>()));

  /** The real numbers in an entry. */
  template <typename Entry>
  constexpr std::size_t n_parts = std::is_floating_point_v<Entry> ? 1 : 2;

  /** Unlike std::conj(), this keeps a real number real. */
  template <typename Entry>
  Entry
  conjugate(const Entry &entry)
  {
    if constexpr (n_parts<Entry> == 1)
      return entry;
    else
      return std::conj(entry);
  }


  /** A column-major matrix in storage that belongs to someone else. */
  template <typename Entry>
  struct MatrixView
  {
    using Readable = MatrixView<const Entry>;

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

    MatrixView
    block(const std::size_t first_row,
          const std::size_t first_column,
          const std::size_t n_rows,
          const std::size_t n_columns) const
    {
      assert(first_row + n_rows <= rows && first_column + n_columns <= columns);
      return {column(first_column) + first_row, n_rows, n_columns, stride};
    }

    MatrixView
    row_range(const std::size_t first, const std::size_t count) const
    {
      return block(first, 0, count, columns);
    }

    MatrixView
    column_range(const std::size_t first, const std::size_t count) const
    {
      return block(0, first, rows, count);
    }

    /** The square block on the diagonal that starts at `first`. */
    MatrixView
    square(const std::size_t first, const std::size_t count) const
    {
      return block(first, first, count, count);
    }

    template <typename Other,
              typename = std::enable_if_t<std::is_same_v<Other, const Entry>>>
    operator MatrixView<Other>() const // NOLINT(google-explicit-constructor)
    {
      return {data, rows, columns, stride};
    }
  };

  using View = MatrixView<Complex>;
  using ConstView = MatrixView<const Complex>;

  /**
   * A read-only view as a function parameter. `Entry` is not deduced from it,
   * so a writable view converts implicitly.
   */
  template <typename Entry>
  using ConstViewOf = typename MatrixView<Entry>::Readable;


  /** A MatrixView that owns its entries. They start out undefined. */
  template <typename Entry>
  class Dense : public MatrixView<Entry>
  {
  public:
    Dense() = default;

    Dense(const std::size_t n_rows, const std::size_t n_columns)
      : MatrixView<Entry>{nullptr, n_rows, n_columns, n_rows}
      , storage(make_pool_array<Entry>(n_rows * n_columns))
    {
      this->data = storage.get();
    }

    Dense(Dense &&other) noexcept
    {
      *this = std::move(other);
    }

    Dense &
    operator=(Dense &&other) noexcept
    {
      MatrixView<Entry>::operator=(
        std::exchange(static_cast<MatrixView<Entry> &>(other), {}));
      storage = std::move(other.storage);
      return *this;
    }

  private:
    PoolArray<Entry> storage;
  };

  using Matrix = Dense<Complex>;
  using RealMatrix = Dense<double>;


  /**
   * A real view of the same storage. Each complex row becomes two rows, its
   * real and its imaginary part.
   */
  template <typename Entry>
  auto
  parts_of(const MatrixView<Entry> &matrix)
  {
    using Real = std::
      conditional_t<std::is_const_v<Entry>, const Part<Entry>, Part<Entry>>;
    return MatrixView<Real>{reinterpret_cast<Real *>(matrix.data),
                            n_parts<Entry> * matrix.rows,
                            matrix.columns,
                            n_parts<Entry> * matrix.stride};
  }


  /** target = factor · source, to any precision, or from real to complex. */
  template <typename From, typename To>
  void
  convert(const double factor,
          const MatrixView<From> &source,
          const MatrixView<To> &target)
  {
    assert(source.rows == target.rows && source.columns == target.columns);
    if constexpr (n_parts<From> == 2)
      convert(factor, parts_of(source), parts_of(target));
    else
      for (std::size_t j = 0; j < source.columns; ++j)
        for (std::size_t i = 0; i < source.rows; ++i)
          target(i, j) = static_cast<Part<To>>(factor * source(i, j));
  }


  template <typename Entry>
  void
  set_zero(const MatrixView<Entry> &target)
  {
    const auto parts = parts_of(target);
    for (std::size_t j = 0; j < parts.columns; ++j)
      std::fill_n(parts.column(j), parts.rows, Part<Entry>());
  }


  template <typename Entry = Complex>
  Dense<Entry>
  zeros(const std::size_t rows, const std::size_t columns)
  {
    Dense<Entry> result(rows, columns);
    set_zero(MatrixView<Entry>{result.data, rows * columns, 1, 0});
    return result;
  }


  template <typename Entry = Complex>
  Dense<Entry>
  identity(const std::size_t size)
  {
    Dense<Entry> result = zeros<Entry>(size, size);
    for (std::size_t i = 0; i < size; ++i)
      result(i, i) = 1;
    return result;
  }


  template <typename Entry>
  void
  copy(const ConstViewOf<Entry> &source, const MatrixView<Entry> &target)
  {
    assert(source.rows == target.rows && source.columns == target.columns);
    for (std::size_t j = 0; j < source.columns; ++j)
      std::copy_n(source.column(j), source.rows, target.column(j));
  }


  template <typename Entry>
  auto
  copy_of(const MatrixView<Entry> &source)
  {
    Dense<std::remove_const_t<Entry>> result(source.rows, source.columns);
    copy(source, result);
    return result;
  }


  template <typename Entry>
  auto
  adjoint_of(const MatrixView<Entry> &source)
  {
    Dense<std::remove_const_t<Entry>> result(source.columns, source.rows);
    for (std::size_t j = 0; j < source.columns; ++j)
      for (std::size_t i = 0; i < source.rows; ++i)
        result(j, i) = conjugate(source(i, j));
    return result;
  }


  void
  scale(Complex factor, const View &target);

  void
  scale(double factor, const MatrixView<double> &target);

  /** target += factor · source. */
  void
  add(double factor,
      const MatrixView<const double> &source,
      const MatrixView<double> &target);

  inline void
  add(const double factor, const ConstView &source, const View &target)
  {
    add(factor, parts_of(source), parts_of(target));
  }


  /** target += factor · source, on the lower triangles only. */
  template <typename Entry>
  void
  add_lower(const double factor,
            const ConstViewOf<Entry> &source,
            const MatrixView<Entry> &target)
  {
    for (std::size_t j = 0; j < source.columns; ++j)
      for (std::size_t i = j; i < source.rows; ++i)
        target(i, j) += factor * source(i, j);
  }


  /** Fill the upper triangle so that the matrix is Hermitian. */
  template <typename Entry>
  void
  mirror_lower(const MatrixView<Entry> &matrix)
  {
    // The source is read along its rows. Filling several columns at once uses
    // each cache line that this loads in full.
    constexpr std::size_t width = 8;
    for (std::size_t first = 0; first < matrix.columns; first += width)
      {
        const std::size_t end = std::min(matrix.columns, first + width);
        for (std::size_t i = 0; i < end; ++i)
          for (std::size_t j = std::max(first, i + 1); j < end; ++j)
            matrix(i, j) = conjugate(matrix(j, i));
      }
  }


  template <typename Entry>
  void
  clear_upper(const MatrixView<Entry> &matrix)
  {
    for (std::size_t j = 0; j < matrix.columns; ++j)
      set_zero(matrix.block(0, j, j, 1));
  }


  template <typename Entry>
  double
  largest_diagonal_entry(const MatrixView<Entry> &matrix)
  {
    double largest = 0;
    for (std::size_t i = 0; i < matrix.rows; ++i)
      largest = std::max(largest, std::real(matrix(i, i)));
    return largest;
  }


  /** The real part of the Frobenius inner product. */
  double
  real_dot(const MatrixView<const double> &a,
           const MatrixView<const double> &b);

  inline double
  real_dot(const ConstView &a, const ConstView &b)
  {
    return real_dot(parts_of(a), parts_of(b));
  }
} // namespace dealpw::internal

#endif
