#include <algorithm>
#include <numeric>

#include "algebra/blas.h"
#include "bddc/local_correction.h"

namespace dealpw::internal
{
  namespace
  {
    /** Single precision perturbs W by 6e-8 ‖S‖^½ ‖W‖ in energy: 2e-4 at most.
     */
    constexpr double most_roundable_condition = 1e7;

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
      const auto permute = [&](const std::size_t first,
                               const std::size_t count) {
        for (std::size_t j = first; j < first + count; ++j)
          for (std::size_t i = first; i < from.size(); ++i)
            result(i, j) = schur_complement(from[i], from[j]);
      };
      for (const EdgePlace &edge : splitting.edges)
        permute(edge.first_dual, edge.n_dual);
      permute(n_dual, splitting.n_primal);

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


    /** With the averaging [D_Δ D_Π] and the factor [L; B], W = D_Δ L⁻ᴴ and Ψ =
     * D_Π - W Bᴴ. */
    template <typename Entry>
    EdgeMaps<Entry>
    make_edge_maps(const ConstView &dual_columns, const Splitting &splitting)
    {
      const std::size_t n_dual = splitting.n_dual;
      const Dense<Entry> factor(dual_columns.rows, n_dual);
      for (std::size_t j = 0; j < n_dual; ++j)
        convert(1,
                dual_columns.block(j, j, factor.rows - j, 1),
                factor.block(j, j, factor.rows - j, 1));

      const Dense<Entry> dual(splitting.n_edge, n_dual);
      EdgeMaps<Entry> maps{{}, {splitting.n_edge, splitting.n_primal}};
      set_zero(maps.coarse);
      for (const EdgePlace &edge : splitting.edges)
        {
          const ConstView averaging = edge.basis.averaging;
          const std::size_t rest = n_dual - edge.first_dual;
          const auto dual_rows =
            dual.block(edge.first_row, edge.first_dual, averaging.rows, rest);
          const auto coarse_rows =
            maps.coarse.row_range(edge.first_row, averaging.rows);
          set_zero(dual_rows);
          convert(1,
                  averaging.column_range(0, edge.n_dual),
                  dual_rows.column_range(0, edge.n_dual));
          convert(1,
                  averaging.column_range(edge.n_dual, edge.n_primal),
                  coarse_rows.column_range(edge.first_primal, edge.n_primal));
          triangular_solve(Side::right,
                           factor.square(edge.first_dual, rest),
                           Op::adjoint,
                           dual_rows);
          multiply(
            -1,
            dual_rows,
            Op::plain,
            factor.block(n_dual, edge.first_dual, splitting.n_primal, rest),
            Op::adjoint,
            1,
            coarse_rows);

          const auto strip = dual.block(0,
                                        edge.first_dual,
                                        edge.first_row + averaging.rows,
                                        edge.n_dual);
          convert(1,
                  strip,
                  maps.dual_strips.emplace_back(strip.rows, strip.columns));
        }
      return maps;
    }


    /** ‖W‖², from the columns of W one by one. */
    double
    squared_norm(const EdgeMaps<ComplexFloat> &maps)
    {
      double sum = 0;
      for (const auto &strip : maps.dual_strips)
        for (std::size_t j = 0; j < strip.columns; ++j)
          sum += std::transform_reduce(strip.column(j),
                                       strip.column(j) + strip.rows,
                                       0.F,
                                       std::plus<>(),
                                       [](const ComplexFloat &z) {
                                         return std::norm(z);
                                       });
      return sum;
    }


    /** A copy whose columns have norms near 1, so that floats cannot overflow
     * or underflow. */
    template <typename Entry>
    struct Normalized
    {
      explicit Normalized(const ConstView &x)
        : values(x.rows, x.columns)
      {
        for (std::size_t j = 0; j < x.columns; ++j)
          {
            const ConstView column = x.column_range(j, 1);
            int exponent = 0;
            std::frexp(real_dot(column, column), &exponent);
            convert(1 / norms.emplace_back(std::ldexp(1., exponent / 2)),
                    column,
                    values.column_range(j, 1));
          }
      }

      /** Scale back what a linear map made of the values. */
      void
      restore(const Window<Entry> &image, const View &target) const
      {
        for (std::size_t j = 0; j < image.columns; ++j)
          convert(norms[j],
                  image.column_range(j, 1),
                  target.column_range(j, 1));
      }

      Dense<Entry> values;
      std::vector<double> norms;
    };


    template <typename Entry>
    void
    restrict_and_solve_edges(const EdgeMaps<Entry> &maps,
                             const View &x,
                             const View &coarse)
    {
      const Normalized<Entry> input(x);
      const Dense<Entry> small(std::max(x.rows, coarse.rows), x.columns);
      multiply(1,
               maps.coarse,
               Op::adjoint,
               input.values,
               Op::plain,
               0,
               small.row_range(0, coarse.rows));
      input.restore(small.row_range(0, coarse.rows), coarse);

      const Dense<Entry> output(x.rows, x.columns);
      set_zero(output);
      for (const Dense<Entry> &strip : maps.dual_strips)
        {
          const Window<Entry> dual = small.row_range(0, strip.columns);
          multiply(1,
                   strip,
                   Op::adjoint,
                   input.values.row_range(0, strip.rows),
                   Op::plain,
                   0,
                   dual);
          multiply(1,
                   strip,
                   Op::plain,
                   dual,
                   Op::plain,
                   1,
                   output.row_range(0, strip.rows));
        }
      input.restore(output, x);
    }


    template <typename Entry>
    void
    prolongate_to_edges(const EdgeMaps<Entry> &maps,
                        const ConstView &coarse,
                        const View &x)
    {
      const Normalized<Entry> input(coarse);
      const Dense<Entry> output(x.rows, x.columns);
      multiply(1, maps.coarse, Op::plain, input.values, Op::plain, 0, output);
      input.restore(output, x);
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

    const ConstView dual_columns = transformed.column_range(0, n_dual);
    if (may_round)
      {
        const auto &rounded = maps.emplace<1>(
          make_edge_maps<ComplexFloat>(dual_columns, splitting));
        if (largest_diagonal_entry(schur_complement) * squared_norm(rounded) <
            most_roundable_condition)
          return;
      }
    maps = make_edge_maps<Complex>(dual_columns, splitting);
  }


  void
  LocalCorrection::restrict_and_solve(const View &x, const View &coarse) const
  {
    const std::size_t n_vertex = vertex_weights.size();
    std::visit(
      [&](const auto &edges) {
        restrict_and_solve_edges(edges,
                                 x.row_range(n_vertex, x.rows - n_vertex),
                                 coarse);
      },
      maps);
    for (std::size_t j = 0; j < x.columns; ++j)
      for (std::size_t i = 0; i < n_vertex; ++i)
        coarse(i, j) += vertex_weights[i] * std::exchange(x(i, j), 0);
  }


  void
  LocalCorrection::add_prolongation(const ConstView &coarse,
                                    const View &x) const
  {
    const std::size_t n_vertex = vertex_weights.size();
    const Matrix addition(x.rows, x.columns);
    for (std::size_t j = 0; j < x.columns; ++j)
      for (std::size_t i = 0; i < n_vertex; ++i)
        addition(i, j) = vertex_weights[i] * coarse(i, j);
    std::visit(
      [&](const auto &edges) {
        prolongate_to_edges(edges,
                            coarse,
                            addition.row_range(n_vertex, x.rows - n_vertex));
      },
      maps);
    add(1, addition, x);
  }
} // namespace dealpw::internal
