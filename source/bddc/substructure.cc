#include <map>

#include "algebra/blas.h"
#include "bddc/substructure.h"

namespace dealpw::internal
{
  Substructure::Substructure(const BlockMatrix &matrix,
                             Matrix &schur_complement)
    : factor(matrix, schur_complement)
  {
    std::map<std::pair<unsigned int, unsigned int>, Matrix> blocks;
    matrix.assemble([&](const unsigned int row, const unsigned int column) {
      if (row < matrix.n_interior || row < column)
        return View();
      Matrix &block = blocks[{row, column}];
      if (block.data == nullptr)
        block = zeros(matrix.sizes[row], matrix.sizes[column]);
      return View(block);
    });

    const std::vector<std::size_t> offsets = matrix.offsets();
    for (auto &[place, block] : blocks)
      (place.second < matrix.n_interior ? to_interior : on_interface)
        .push_back(
          {offsets[place.first], offsets[place.second], std::move(block)});
    for (unsigned int block = 0; block < matrix.n_interior; ++block)
      interior_size += matrix.sizes[block];
  }


  void
  Substructure::add_from_interior(const double weight,
                                  const ConstView &u,
                                  const View &g) const
  {
    for (const auto &[row, column, a] : to_interior)
      multiply(weight,
               a,
               Op::plain,
               u.row_range(column, a.columns),
               1,
               g.row_range(row, a.rows));
  }


  void
  Substructure::apply_schur_complement(const View &x) const
  {
    const Matrix interior = zeros(interior_size, x.columns);
    extend(x, interior);

    const Matrix y = zeros(x.rows, x.columns);
    add_from_interior(1, interior, y);
    for (const auto &[row, column, a] : on_interface)
      {
        multiply(1,
                 a,
                 Op::plain,
                 x.row_range(column, a.columns),
                 1,
                 y.row_range(row, a.rows));
        if (row != column)
          multiply(1,
                   a,
                   Op::adjoint,
                   x.row_range(row, a.rows),
                   1,
                   y.row_range(column, a.columns));
      }
    copy(y, x);
  }


  void
  Substructure::condense(const View &f, const View &g) const
  {
    set_zero(g);
    if (g.rows == 0 || real_dot(f, f) == 0) // As for most subdomains.
      return;
    factor.solve(f);
    add_from_interior(-1, f, g);
  }


  void
  Substructure::extend(const ConstView &x, const View &f) const
  {
    for (const auto &[row, column, a] : to_interior)
      multiply(-1,
               a,
               Op::adjoint,
               x.row_range(row, a.rows),
               1,
               f.row_range(column, a.columns));
    factor.solve(f);
  }


  double
  Substructure::scale() const
  {
    double largest = 0;
    for (const auto &[row, column, a] : on_interface)
      if (row == column)
        largest = std::max(largest, largest_diagonal_entry(a));
    return largest;
  }
} // namespace dealpw::internal
