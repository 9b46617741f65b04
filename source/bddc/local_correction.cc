#include <algorithm>
#include <numeric>

#include "bddc/local_correction.h"

namespace dealpw::internal
{
  namespace
  {
    /** A strip that has been widened to double precision stays in the cache. */
    constexpr std::size_t strip_width = 64;

    /** Rounding W to single precision perturbs it by 6e-8 √(‖S‖‖W‖²) in energy.
     */
    constexpr double most_roundable_condition = 1e9;

    /** Where an edge's unknowns are, before and after the change of basis. */
    struct EdgePlace
    {
      const EdgeBasis &basis;
      std::size_t first_row;
      std::size_t first_dual;
      std::size_t n_dual;
      std::size_t first_primal;
      std::size_t n_primal;
    };


    struct Splitting
    {
      Splitting(const std::size_t n_vertex,
                const std::vector<const EdgeBasis *> &bases)
        : n_vertex(n_vertex)
        , n_primal(n_vertex)
      {
        for (const EdgeBasis *const basis : bases)
          {
            edges.push_back({*basis,
                             n_edge,
                             n_dual,
                             basis->others.size(),
                             n_primal,
                             basis->pivots.size()});
            n_edge += basis->averaging.rows;
            n_dual += basis->others.size();
            n_primal += basis->pivots.size();
          }
      }

      /** The interface unknown behind each dual, and then each primal, one. */
      std::vector<std::size_t>
      permutation() const
      {
        std::vector<std::size_t> result(n_dual + n_primal);
        std::iota(result.data() + n_dual, result.data() + n_dual + n_vertex, 0);
        for (const EdgePlace &edge : edges)
          {
            const std::size_t first = n_vertex + edge.first_row;
            for (std::size_t i = 0; i < edge.n_dual; ++i)
              result[edge.first_dual + i] = first + edge.basis.others[i];
            for (std::size_t i = 0; i < edge.n_primal; ++i)
              result[n_dual + edge.first_primal + i] =
                first + edge.basis.pivots[i];
          }
        return result;
      }

      std::size_t n_vertex;
      std::size_t n_edge = 0;
      std::size_t n_dual = 0;
      std::size_t n_primal;
      std::vector<EdgePlace> edges;
    };


    /** The lower triangle of TᴴST, where T = [I 0; -X I] and X has the weights.
     */
    Matrix
    change_basis(const ConstView &schur_complement, const Splitting &splitting)
    {
      const std::vector<std::size_t> from = splitting.permutation();
      const std::size_t n_dual = splitting.n_dual;
      Matrix result(from.size(), from.size());
      for (std::size_t j = 0; j < from.size(); ++j)
        for (std::size_t i = 0; i < from.size(); ++i)
          result(i, j) = schur_complement(from[i], from[j]);

      const View mixed = result.block(n_dual, 0, splitting.n_primal, n_dual);
      const View primal = result.square(n_dual, splitting.n_primal);
      for (const EdgePlace &edge : splitting.edges)
        {
          const std::size_t rest = n_dual - edge.first_dual;
          multiply(
            -1,
            mixed.block(
              edge.first_primal, edge.first_dual, edge.n_primal, rest),
            Op::adjoint,
            edge.basis.weights,
            1,
            result.block(edge.first_dual, edge.first_dual, rest, edge.n_dual));
          multiply(-1,
                   primal.column_range(edge.first_primal, edge.n_primal),
                   Op::plain,
                   edge.basis.weights,
                   1,
                   mixed.column_range(edge.first_dual, edge.n_dual));
          const std::size_t done = edge.first_dual + edge.n_dual;
          multiply(-1,
                   edge.basis.weights,
                   Op::adjoint,
                   mixed.block(edge.first_primal, 0, edge.n_primal, done),
                   1,
                   result.block(edge.first_dual, 0, edge.n_dual, done));
        }
      return result;
    }


    void
    append_strips(const ConstView &matrix,
                  const bool single_precision,
                  std::vector<CompactMatrix> &strips)
    {
      const std::size_t n = (matrix.columns + strip_width - 1) / strip_width;
      for (std::size_t i = 0; i < n; ++i)
        {
          const std::size_t first = matrix.columns * i / n;
          strips.emplace_back(
            matrix.column_range(first, matrix.columns * (i + 1) / n - first),
            single_precision);
        }
    }
  } // namespace


  LocalCorrection::LocalCorrection(const ConstView &schur_complement,
                                   std::vector<double> weights,
                                   const std::vector<const EdgeBasis *> &edges,
                                   const bool may_round,
                                   SharedHermitian &coarse_matrix)
    : vertex_weights(std::move(weights))
  {
    const Splitting splitting(vertex_weights.size(), edges);
    const std::size_t n_dual = splitting.n_dual;
    const std::size_t n_primal = splitting.n_primal;

    // Eliminating the dual unknowns gives [L 0; B I], and the coarse matrix.
    const Matrix transformed = change_basis(schur_complement, splitting);
    const View factor = transformed.square(0, n_dual);
    const View mixed = transformed.block(n_dual, 0, n_primal, n_dual);
    cholesky(factor, "a subdomain's dual problem");
    triangular_solve(Side::right, factor, Op::adjoint, mixed);
    rank_update(-1, mixed, Op::plain, 1, transformed.square(n_dual, n_primal));
    coarse_matrix =
      std::make_shared<HermitianMatrix>(transformed.square(n_dual, n_primal));

    // With the averaging [D_Δ D_Π], W = D_Δ L⁻ᴴ and Ψ = D_Π - W Bᴴ.
    const Matrix dual = zeros(splitting.n_edge, n_dual);
    const Matrix coarse = zeros(splitting.n_edge, n_primal);
    for (const EdgePlace &edge : splitting.edges)
      {
        const ConstView averaging = edge.basis.averaging;
        const std::size_t rest = n_dual - edge.first_dual;
        const View dual_rows =
          dual.block(edge.first_row, edge.first_dual, averaging.rows, rest);
        const View coarse_rows =
          coarse.row_range(edge.first_row, averaging.rows);
        copy(averaging.column_range(0, edge.n_dual),
             dual_rows.column_range(0, edge.n_dual));
        copy(averaging.column_range(edge.n_dual, edge.n_primal),
             coarse_rows.column_range(edge.first_primal, edge.n_primal));
        triangular_solve(Side::right,
                         factor.square(edge.first_dual, rest),
                         Op::adjoint,
                         dual_rows);
        multiply(-1,
                 dual_rows,
                 Op::plain,
                 mixed.column_range(edge.first_dual, rest),
                 Op::adjoint,
                 1,
                 coarse_rows);
      }

    const bool single_precision =
      may_round &&
      largest_diagonal_entry(schur_complement) * real_dot(dual, dual) <
        most_roundable_condition;
    for (const EdgePlace &edge : splitting.edges)
      append_strips(dual.block(0,
                               edge.first_dual,
                               edge.first_row + edge.n_dual + edge.n_primal,
                               edge.n_dual),
                    single_precision,
                    dual_strips);
    append_strips(coarse, single_precision, coarse_strips);
  }


  void
  LocalCorrection::restrict_and_solve(const View &x, const View &coarse) const
  {
    const std::size_t n_vertex = vertex_weights.size();
    const Matrix on_edges = copy_of(x.row_range(n_vertex, x.rows - n_vertex));

    set_zero(coarse);
    for (std::size_t j = 0; j < x.columns; ++j)
      for (std::size_t i = 0; i < n_vertex; ++i)
        coarse(i, j) = vertex_weights[i] * x(i, j);
    std::size_t first = 0;
    for (const CompactMatrix &strip : coarse_strips)
      {
        strip.add_product(Op::adjoint,
                          on_edges,
                          coarse.row_range(first, strip.n_columns()));
        first += strip.n_columns();
      }

    set_zero(x);
    for (const CompactMatrix &strip : dual_strips)
      strip.add_gram_product(on_edges.row_range(0, strip.n_rows()),
                             x.row_range(n_vertex, strip.n_rows()));
  }


  void
  LocalCorrection::add_prolongation(const ConstView &coarse,
                                    const View &x) const
  {
    const std::size_t n_vertex = vertex_weights.size();
    for (std::size_t j = 0; j < x.columns; ++j)
      for (std::size_t i = 0; i < n_vertex; ++i)
        x(i, j) += vertex_weights[i] * coarse(i, j);
    std::size_t first = 0;
    for (const CompactMatrix &strip : coarse_strips)
      {
        strip.add_product(Op::plain,
                          coarse.row_range(first, strip.n_columns()),
                          x.row_range(n_vertex, strip.n_rows()));
        first += strip.n_columns();
      }
  }
} // namespace dealpw::internal
