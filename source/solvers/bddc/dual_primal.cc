// SPDX-License-Identifier: LGPL-2.1-or-later

#include <numeric>

#include "algebra/blas.h"
#include "solvers/bddc/dual_primal.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * For each dual unknown and then each primal one, the row of the Schur
     * complement that it replaces.
     */
    std::vector<std::size_t>
    permutation(const DualPrimalNumbering &numbering,
                const std::vector<const EdgeBasis *> &bases)
    {
      std::vector<std::size_t> result(numbering.n_dual + numbering.n_primal);
      std::size_t *const primal = result.data() + numbering.n_dual;
      std::iota(primal, primal + numbering.n_vertex, 0);
      for (std::size_t e = 0; e < bases.size(); ++e)
        {
          const DualPrimalNumbering::Edge &edge = numbering.edges[e];
          for (std::size_t i = 0; i < edge.n_dual; ++i)
            result[edge.first_dual + i] = edge.first_row + bases[e]->others[i];
          for (std::size_t i = 0; i < edge.n_primal; ++i)
            primal[edge.first_primal + i] =
              edge.first_row + bases[e]->pivots[i];
        }
      return result;
    }


    /** The block lower triangle of the permuted matrix. */
    template <typename Source, typename Entry>
    void
    permute(const MatrixView<Source> &source,
            const DualPrimalNumbering &numbering,
            const std::vector<std::size_t> &from,
            const MatrixView<Entry> &target)
    {
      const auto fill = [&](const std::size_t first, const std::size_t count) {
        for (std::size_t j = first; j < first + count; ++j)
          for (std::size_t i = first; i < from.size(); ++i)
            target(i, j) = source(from[i], from[j]);
      };
      for (const DualPrimalNumbering::Edge &edge : numbering.edges)
        fill(edge.first_dual, edge.n_dual);
      fill(numbering.n_dual, numbering.n_primal);
    }
  } // namespace


  DualPrimalNumbering::DualPrimalNumbering(
    const std::size_t n_vertex, const std::vector<const EdgeBasis *> &bases)
    : n_vertex(n_vertex)
    , n_primal(n_vertex)
  {
    for (const EdgeBasis *const basis : bases)
      {
        edges.push_back({n_dual + n_primal,
                         n_dual,
                         basis->others.size(),
                         n_primal,
                         basis->pivots.size()});
        n_dual += basis->others.size();
        n_primal += basis->pivots.size();
      }
  }


  // The result is TᴴST, where T = [I 0; -X I] maps (dual, primal) to
  // (x[others], x[pivots]), and X holds the weights of all edges.
  template <typename Entry>
  Dense<Entry>
  change_basis(const AnyMatrix &schur_complement,
               const DualPrimalNumbering &numbering,
               const std::vector<const EdgeBasis *> &bases)
  {
    const std::vector<std::size_t> from = permutation(numbering, bases);
    const std::size_t n_dual = numbering.n_dual;
    Dense<Entry> result(from.size(), from.size());
    if (is_real(schur_complement))
      permute(std::get<RealMatrix>(schur_complement), numbering, from, result);
    else
      permute(ViewWithEntry<Entry>(schur_complement), numbering, from, result);

    const auto mixed = result.block(n_dual, 0, numbering.n_primal, n_dual);
    const auto primal = result.square(n_dual, numbering.n_primal);
    for (std::size_t e = 0; e < bases.size(); ++e)
      {
        const DualPrimalNumbering::Edge &edge = numbering.edges[e];
        const ViewWithEntry<Entry> weights(bases[e]->weights);
        const std::size_t rest = n_dual - edge.first_dual;
        multiply(
          -1,
          mixed.block(edge.first_primal, edge.first_dual, edge.n_primal, rest),
          Op::adjoint,
          weights,
          1,
          result.block(edge.first_dual, edge.first_dual, rest, edge.n_dual));
        multiply(-1,
                 primal.column_range(edge.first_primal, edge.n_primal),
                 Op::plain,
                 weights,
                 1,
                 mixed.column_range(edge.first_dual, edge.n_dual));
        const std::size_t done = edge.first_dual + edge.n_dual;
        multiply(-1,
                 weights,
                 Op::adjoint,
                 mixed.block(edge.first_primal, 0, edge.n_primal, done),
                 1,
                 result.block(edge.first_dual, 0, edge.n_dual, done));
      }
    return result;
  }


  template RealMatrix
  change_basis(const AnyMatrix &,
               const DualPrimalNumbering &,
               const std::vector<const EdgeBasis *> &);
  template Matrix
  change_basis(const AnyMatrix &,
               const DualPrimalNumbering &,
               const std::vector<const EdgeBasis *> &);
} // namespace dealpw::internal
