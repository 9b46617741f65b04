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


  /** A Window that owns its entries. They start out undefined. */
  template <typename Entry>
  class Dense : public Window<Entry>
  {
  public:
    Dense() = default;

    Dense(const std::size_t n_rows, const std::size_t n_columns)
      : Window<Entry>{nullptr, n_rows, n_columns, n_rows}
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
      Window<Entry>::operator=(
        std::exchange(static_cast<Window<Entry> &>(other), {}));
      storage = std::move(other.storage);
      return *this;
    }

  private:
    PoolArray<Entry> storage;
  };

  using Matrix = Dense<Complex>;


  /** target = factor · source, between any two precisions. */
  template <typename From, typename To>
  void
  convert(const double factor,
          const Window<From> &source,
          const Window<To> &target)
  {
    assert(source.rows == target.rows && source.columns == target.columns);
    using Part = typename To::value_type;
    for (std::size_t j = 0; j < source.columns; ++j)
      {
        const auto *const from =
          reinterpret_cast<const typename From::value_type *>(source.column(j));
        auto *const to = reinterpret_cast<Part *>(target.column(j));
        for (std::size_t i = 0; i < 2 * source.rows; ++i)
          to[i] = static_cast<Part>(factor * from[i]);
      }
  }


  template <typename Entry>
  void
  set_zero(const Window<Entry> &target)
  {
    for (std::size_t j = 0; j < target.columns; ++j)
      std::fill_n(reinterpret_cast<typename Entry::value_type *>(
                    target.column(j)),
                  2 * target.rows,
                  0.F);
  }


  Matrix
  zeros(std::size_t rows, std::size_t columns);

  Matrix
  identity(std::size_t size);

  Matrix
  copy_of(const ConstView &source);

  Matrix
  adjoint_of(const ConstView &source);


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
