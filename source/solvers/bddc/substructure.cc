// SPDX-License-Identifier: LGPL-2.1-or-later

#include <map>

#include "algebra/blas.h"
#include "algebra/partial_cholesky.h"
#include "solvers/bddc/substructure.h"

namespace dealpw::internal
{
  namespace
  {
    template <typename Entry>
    class SubstructureOf final : public Substructure
    {
    public:
      SubstructureOf(const BlockMatrix &matrix,
                     const bool will_iterate,
                     Dense<Entry> &schur_complement)
        : factor(matrix, schur_complement)
      {
        std::map<std::pair<unsigned int, unsigned int>, Dense<Entry>> blocks;
        matrix.assemble([&](const unsigned int row, const unsigned int column) {
          if (row < matrix.n_interior || column > row ||
              (column >= matrix.n_interior && !will_iterate))
            return MatrixView<Entry>();
          Dense<Entry> &block = blocks[{row, column}];
          if (block.data == nullptr)
            block = zeros<Entry>(matrix.sizes[row], matrix.sizes[column]);
          return MatrixView<Entry>(block);
        });

        const std::vector<std::size_t> offsets = matrix.offsets();
        for (auto &[place, block] : blocks)
          (place.second < matrix.n_interior ? to_interior : within_interface)
            .push_back(
              {offsets[place.first], offsets[place.second], std::move(block)});

        for (unsigned int block = 0; block < matrix.n_interior; ++block)
          interior_size += matrix.sizes[block];
      }

      void
      apply_schur_complement(const View &vectors) const override
      {
        const VectorsWithEntry<Entry> x(vectors);
        const auto interior = zeros<Entry>(interior_size, x.columns);
        solve_interior(x, interior);

        const auto y = zeros<Entry>(x.rows, x.columns);
        add_reactions(1, interior, y);
        for (const auto &[row, column, a] : within_interface)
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
        join_vectors(1, y, vectors);
      }

      void
      condense(const View &loads, const View &reactions) const override
      {
        set_zero(reactions);
        // The right side is zero in the interior of most subdomains.
        if (reactions.rows == 0 || real_dot(loads, loads) == 0)
          return;
        const VectorsWithEntry<Entry> f(loads);
        const VectorsWithEntry<Entry> g(reactions);
        factor.solve(f);
        add_reactions(-1, f, g);
        g.write_back();
      }

      void
      extend(const View &x, const View &loads) const override
      {
        const VectorsWithEntry<Entry> f(loads);
        solve_interior(VectorsWithEntry<Entry>(x), f);
        f.write_back();
      }

    private:
      struct Coupling
      {
        std::size_t row;
        std::size_t column;
        Dense<Entry> matrix;
      };

      /** g += sign · A_ΓI u. */
      void
      add_reactions(const double sign,
                    const MatrixView<Entry> &u,
                    const MatrixView<Entry> &g) const
      {
        for (const auto &[row, column, a] : to_interior)
          multiply(sign,
                   a,
                   Op::plain,
                   u.row_range(column, a.columns),
                   1,
                   g.row_range(row, a.rows));
      }

      /** f = A_II⁻¹ (f - A_IΓ x). */
      void
      solve_interior(const MatrixView<Entry> &x,
                     const MatrixView<Entry> &f) const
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

      PartialCholesky<Entry> factor;
      std::size_t interior_size = 0;

      /** The blocks of A_ΓI. */
      std::vector<Coupling> to_interior;

      /** The blocks of A_ΓΓ on and below its diagonal. */
      std::vector<Coupling> within_interface;
    };
  } // namespace


  std::shared_ptr<Substructure>
  make_substructure(const BlockMatrix &matrix,
                    const bool will_iterate,
                    AnyMatrix &schur_complement)
  {
    if (matrix.is_real())
      return std::make_shared<SubstructureOf<double>>(
        matrix, will_iterate, schur_complement.emplace<RealMatrix>());
    return std::make_shared<SubstructureOf<Complex>>(
      matrix, will_iterate, schur_complement.emplace<Matrix>());
  }


  double
  interface_scale(const BlockMatrix &matrix)
  {
    double largest = 0;
    for (const BlockMatrix::Term &term : matrix.terms)
      if (*std::max_element(term.blocks.begin(), term.blocks.end()) >=
          matrix.n_interior)
        largest = std::max(largest, term.weight * term.matrix->largest_entry());
    return largest;
  }
} // namespace dealpw::internal
