// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_real_or_complex_h
#define dealpw_algebra_real_or_complex_h

#include <cmath>
#include <limits>
#include <variant>

#include "algebra/matrix.h"

// A real matrix takes half the memory of a complex one, and a quarter of the
// operations. Vectors are always complex.
namespace dealpw::internal
{
  using AnyMatrix = std::variant<RealMatrix, Matrix>;

  inline bool
  is_real(const AnyMatrix &matrix)
  {
    return std::holds_alternative<RealMatrix>(matrix);
  }


  /** Whether the imaginary parts are no more than rounding errors. */
  inline bool
  is_nearly_real(const ConstView &matrix)
  {
    constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();
    const double allowed = rounding * rounding * real_dot(matrix, matrix);
    double sum = 0;
    for (std::size_t j = 0; j < matrix.columns && sum <= allowed; ++j)
      for (std::size_t i = 0; i < matrix.rows; ++i)
        sum += matrix(i, j).imag() * matrix(i, j).imag();
    return sum <= allowed && std::isfinite(allowed);
  }


  inline RealMatrix
  real_part_of(const ConstView &matrix)
  {
    RealMatrix result(matrix.rows, matrix.columns);
    for (std::size_t j = 0; j < matrix.columns; ++j)
      for (std::size_t i = 0; i < matrix.rows; ++i)
        result(i, j) = matrix(i, j).real();
    return result;
  }


  /**
   * An AnyMatrix as a view with entries of type `Entry`. A real matrix is
   * copied if `Entry` is complex; a complex one cannot be viewed as real.
   */
  template <typename Entry>
  class ViewWithEntry : public MatrixView<const Entry>
  {
  public:
    explicit ViewWithEntry(const AnyMatrix &matrix)
    {
      const auto *same = std::get_if<Dense<Entry>>(&matrix);
      if (same == nullptr)
        {
          const auto &real = std::get<RealMatrix>(matrix);
          storage = Dense<Entry>(real.rows, real.columns);
          convert(1, real, storage);
          same = &storage;
        }
      MatrixView<const Entry>::operator=(*same);
    }

  private:
    Dense<Entry> storage;
  };


  /** A real matrix acts on a complex vector as on two real columns. */
  template <typename Entry>
  constexpr std::size_t columns_per_vector = 2 / n_parts<Entry>;

  /**
   * target = factor · vectors. A real target gets two columns for each vector:
   * the real and the imaginary part.
   */
  template <typename Entry>
  void
  split_vectors(const double factor,
                const ConstView &vectors,
                const MatrixView<Entry> &target)
  {
    if constexpr (n_parts<Entry> == 2)
      convert(factor, vectors, target);
    else
      for (std::size_t j = 0; j < vectors.columns; ++j)
        for (std::size_t i = 0; i < vectors.rows; ++i)
          {
            const Complex value = factor * vectors(i, j);
            target(i, 2 * j) = static_cast<Entry>(value.real());
            target(i, 2 * j + 1) = static_cast<Entry>(value.imag());
          }
  }


  /** vectors = factor · source, for a source from split_vectors(). */
  template <typename Entry>
  void
  join_vectors(const double factor,
               const MatrixView<Entry> &source,
               const View &vectors)
  {
    if constexpr (n_parts<Entry> == 2)
      convert(factor, source, vectors);
    else
      for (std::size_t j = 0; j < vectors.columns; ++j)
        for (std::size_t i = 0; i < vectors.rows; ++i)
          vectors(i, j) =
            factor * Complex(source(i, 2 * j), source(i, 2 * j + 1));
  }


  /**
   * Complex vectors in the form that a matrix with entries of type `Entry` can
   * multiply: themselves if it is complex, and otherwise a copy from
   * split_vectors().
   */
  template <typename Entry>
  class VectorsWithEntry : public MatrixView<Entry>
  {
  public:
    explicit VectorsWithEntry(const View &vectors)
      : vectors(vectors)
    {
      if constexpr (n_parts<Entry> == 2)
        MatrixView<Entry>::operator=(vectors);
      else
        {
          storage = Dense<Entry>(vectors.rows, 2 * vectors.columns);
          split_vectors(1, vectors, storage);
          MatrixView<Entry>::operator=(storage);
        }
    }

    /** Copy any changes back into the complex vectors. */
    void
    write_back() const
    {
      if constexpr (n_parts<Entry> == 1)
        join_vectors(1, storage, vectors);
    }

  private:
    View vectors;
    Dense<Entry> storage;
  };
} // namespace dealpw::internal

#endif
