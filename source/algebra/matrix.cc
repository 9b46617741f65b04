#include <algorithm>
#include <utility>

#include "algebra/matrix.h"

namespace dealpw::internal
{
  Matrix::Matrix(const std::size_t n_rows, const std::size_t n_columns)
    : View{nullptr, n_rows, n_columns, n_rows}
    , storage(make_pool_array<Complex>(n_rows * n_columns))
  {
    data = storage.get();
  }


  Matrix::Matrix(Matrix &&other) noexcept
    : View(std::exchange(static_cast<View &>(other), View()))
    , storage(std::move(other.storage))
  {
  }


  Matrix &
  Matrix::operator=(Matrix &&other) noexcept
  {
    View::operator=(std::exchange(static_cast<View &>(other), View()));
    storage = std::move(other.storage);
    return *this;
  }


  Matrix
  zeros(const std::size_t rows, const std::size_t columns)
  {
    Matrix result(rows, columns);
    std::fill_n(reinterpret_cast<double *>(result.data),
                2 * rows * columns,
                0.);
    return result;
  }


  Matrix
  identity(const std::size_t size)
  {
    Matrix result = zeros(size, size);
    for (std::size_t i = 0; i < size; ++i)
      result(i, i) = 1;
    return result;
  }


  Matrix
  copy_of(const ConstView &source)
  {
    Matrix result(source.rows, source.columns);
    copy(source, result);
    return result;
  }


  Matrix
  adjoint_of(const ConstView &source)
  {
    Matrix result(source.columns, source.rows);
    for (std::size_t j = 0; j < source.columns; ++j)
      for (std::size_t i = 0; i < source.rows; ++i)
        result(j, i) = std::conj(source(i, j));
    return result;
  }


  void
  set_zero(const View &target)
  {
    for (std::size_t j = 0; j < target.columns; ++j)
      std::fill_n(target.column(j), target.rows, Complex());
  }


  void
  copy(const ConstView &source, const View &target)
  {
    assert(source.rows == target.rows && source.columns == target.columns);
    for (std::size_t j = 0; j < source.columns; ++j)
      std::copy_n(source.column(j), source.rows, target.column(j));
  }


  void
  scale(const Complex factor, const View &target)
  {
    for (std::size_t j = 0; j < target.columns; ++j)
      for (std::size_t i = 0; i < target.rows; ++i)
        target(i, j) *= factor;
  }


  void
  add(const double factor, const ConstView &source, const View &target)
  {
    assert(source.rows == target.rows && source.columns == target.columns);
    for (std::size_t j = 0; j < source.columns; ++j)
      {
        const Complex *const from = source.column(j);
        Complex *const to = target.column(j);
        for (std::size_t i = 0; i < source.rows; ++i)
          to[i] += factor * from[i];
      }
  }


  void
  add_lower(const double factor, const ConstView &source, const View &target)
  {
    for (std::size_t j = 0; j < source.columns; ++j)
      add(factor,
          source.block(j, j, source.rows - j, 1),
          target.block(j, j, source.rows - j, 1));
  }


  void
  mirror_lower(const View &matrix)
  {
    for (std::size_t j = 0; j < matrix.columns; ++j)
      for (std::size_t i = 0; i < j; ++i)
        matrix(i, j) = std::conj(matrix(j, i));
  }


  void
  clear_upper(const View &matrix)
  {
    for (std::size_t j = 0; j < matrix.columns; ++j)
      std::fill_n(matrix.column(j), j, Complex());
  }


  double
  largest_diagonal_entry(const ConstView &matrix)
  {
    double largest = 0;
    for (std::size_t i = 0; i < matrix.rows; ++i)
      largest = std::max(largest, matrix(i, i).real());
    return largest;
  }


  double
  real_dot(const ConstView &a, const ConstView &b)
  {
    assert(a.rows == b.rows && a.columns == b.columns);
    double real_parts = 0;
    double imaginary_parts = 0;
    for (std::size_t j = 0; j < a.columns; ++j)
      for (std::size_t i = 0; i < a.rows; ++i)
        {
          real_parts += a(i, j).real() * b(i, j).real();
          imaginary_parts += a(i, j).imag() * b(i, j).imag();
        }
    return real_parts + imaginary_parts;
  }
} // namespace dealpw::internal
