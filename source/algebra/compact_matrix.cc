#include <algorithm>

#include "algebra/compact_matrix.h"

namespace dealpw::internal
{
  CompactMatrix::CompactMatrix(const ConstView &source,
                               const bool single_precision)
    : rows(source.rows)
    , columns(source.columns)
  {
    if (!single_precision)
      {
        doubles = copy_of(source);
        return;
      }
    floats = make_pool_array<float>(2 * rows * columns);
    for (std::size_t j = 0; j < columns; ++j)
      std::copy_n(reinterpret_cast<const double *>(source.column(j)),
                  2 * rows,
                  floats.get() + 2 * rows * j);
  }


  std::size_t
  CompactMatrix::n_rows() const
  {
    return rows;
  }


  std::size_t
  CompactMatrix::n_columns() const
  {
    return columns;
  }


  ConstView
  CompactMatrix::widened(Matrix &scratch) const
  {
    if (!floats)
      return doubles;
    scratch = Matrix(rows, columns);
    std::copy_n(floats.get(),
                2 * rows * columns,
                reinterpret_cast<double *>(scratch.data));
    return scratch;
  }


  void
  CompactMatrix::add_product(const Op op,
                             const ConstView &x,
                             const View &y) const
  {
    Matrix scratch;
    multiply(1, widened(scratch), op, x, 1, y);
  }


  void
  CompactMatrix::add_gram_product(const ConstView &x, const View &y) const
  {
    Matrix scratch;
    const ConstView a = widened(scratch);
    multiply(1, a, Op::plain, product(a, Op::adjoint, x), 1, y);
  }
} // namespace dealpw::internal
