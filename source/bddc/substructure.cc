#include <map>

#include "algebra/blas.h"
#include "bddc/substructure.h"

namespace dealpw::internal
{
  Substructure::Substructure(const BlockMatrix &matrix,
                             const bool iterates,
                             Matrix &schur_complement)
    : factor(matrix, schur_complement)
  {
    std::map<std::pair<unsigned int, unsigned int>, Matrix> blocks;
    matrix.assemble([&](const unsigned int row, const unsigned int column) {
      if (row < matrix.n_interior || column >= matrix.n_interior)
        return View();
      Matrix &block = blocks[{row, column}];
      if (block.data == nullptr)
        block = zeros(matrix.sizes[row], matrix.sizes[column]);
      return View(block);
    });

    const std::vector<std::size_t> offsets = matrix.offsets();
    for (auto &[place, block] : blocks)
      to_interior.push_back(
        {offsets[place.first], offsets[place.second], std::move(block)});

    for (const BlockMatrix::Term &term : matrix.terms)
      if (*std::max_element(term.blocks.begin(), term.blocks.end()) >=
          matrix.n_interior)
        {
          largest_entry =
            std::max(largest_entry, term.weight * term.matrix->largest_entry());
          if (!iterates)
            continue;
          interface_terms.push_back({term.matrix, term.weight, {}});
          for (const unsigned int block : term.blocks)
            interface_terms.back().rows.push_back(
              {block < matrix.n_interior, offsets[block], matrix.sizes[block]});
        }

    for (unsigned int block = 0; block < matrix.n_interior; ++block)
      interior_size += matrix.sizes[block];
  }


  void
  Substructure::apply_schur_complement(const View &x) const
  {
    const Matrix interior = zeros(interior_size, x.columns);
    extend(x, interior);

    const Matrix y = zeros(x.rows, x.columns);
    Matrix input;
    Matrix output;
    for (const InterfaceTerm &term : interface_terms)
      {
        if (input.rows != term.matrix->size())
          {
            input = Matrix(term.matrix->size(), x.columns);
            output = Matrix(input.rows, x.columns);
          }
        std::size_t next = 0;
        for (const auto &[are_interior, first, count] : term.rows)
          copy((are_interior ? interior : x).row_range(first, count),
               input.row_range(std::exchange(next, next + count), count));
        term.matrix->apply(input, output);
        next = 0;
        for (const auto &[are_interior, first, count] : term.rows)
          if (const std::size_t row = std::exchange(next, next + count);
              !are_interior)
            add(term.weight,
                output.row_range(row, count),
                y.row_range(first, count));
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
    for (const auto &[row, column, a] : to_interior)
      multiply(-1,
               a,
               Op::plain,
               f.row_range(column, a.columns),
               1,
               g.row_range(row, a.rows));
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
    return largest_entry;
  }
} // namespace dealpw::internal
