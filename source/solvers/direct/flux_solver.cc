// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/small_products.h"
#include "parallel/threads.h"
#include "solvers/direct/flux_solver.h"
#include "solvers/krylov/conjugate_gradients.h"
#include "solvers/system/terms.h"

namespace dealpw::internal
{
  namespace
  {
    void
    conjugate_in_place(const View &x)
    {
      for (std::size_t j = 0; j < x.columns; ++j)
        for (std::size_t i = 0; i < x.rows; ++i)
          x(i, j) = std::conj(x(i, j));
    }


    /** op(N) x. */
    Matrix
    respond(const FluxResponse &response, const Op op, const View &x)
    {
      Matrix y(x.rows, x.columns);
      const bool conjugates = op == Op::adjoint && !is_real(response.matrix);
      if (conjugates)
        conjugate_in_place(x);
      multiply_vectors(response.matrix, x, y);
      if (conjugates)
        {
          conjugate_in_place(x);
          conjugate_in_place(y);
        }
      return y;
    }


    /** Moves values between one term and vectors with half of each block. */
    struct Halves
    {
      /** own += factor · the term's rows, times their signs if `is_signed`. */
      void
      gather(const double factor,
             const bool is_signed,
             const View &all,
             const View &own) const
      {
        for (std::size_t b = 0, row = 0; b < term.blocks.size(); ++b)
          {
            const View half = rows_of_block(b, all);
            add(is_signed ? factor * response.signs[b] : factor,
                half,
                own.row_range(row, half.rows));
            row += half.rows;
          }
      }

      /** The transpose. */
      void
      scatter(const double factor,
              const bool is_signed,
              const View &own,
              const View &all) const
      {
        for (std::size_t b = 0, row = 0; b < term.blocks.size(); ++b)
          {
            const View half = rows_of_block(b, all);
            add(is_signed ? factor * response.signs[b] : factor,
                own.row_range(row, half.rows),
                half);
            row += half.rows;
          }
      }

      View
      rows_of_block(const std::size_t b, const View &all) const
      {
        return all.row_range(layout[term.blocks[b].index] / 2,
                             term.blocks[b].size / 2);
      }

      Matrix
      zero(const std::size_t n_columns) const
      {
        return zeros(std::visit([](
                                  const auto &entries) { return entries.rows; },
                                response.matrix),
                     n_columns);
      }

      const Layout &layout;
      const Term &term;
      const FluxResponse &response;
    };


    /** A term's part of K. */
    AnyMatrix
    signed_copy(const FluxResponse &response, const Term &term)
    {
      std::vector<double> signs;
      for (std::size_t b = 0; b < term.blocks.size(); ++b)
        signs.insert(signs.end(), term.blocks[b].size / 2, response.signs[b]);
      return std::visit(
        [&](const auto &entries) -> AnyMatrix {
          auto result = copy_of(entries);
          for (std::size_t j = 0; j < result.columns; ++j)
            for (std::size_t i = j; i < result.rows; ++i)
              result(i, j) *= signs[i] * signs[j];
          return result;
        },
        response.matrix);
    }
  } // namespace


  FluxSolver::FluxSolver(const MatrixData &matrix)
    : matrix(matrix)
    , responses(map_terms(matrix, [&](const std::size_t t) {
      return std::make_shared<const FluxResponse>(
        matrix.factored[t]->flux_response());
    }))
  {
    std::vector<std::vector<unsigned int>> blocks(responses.size());
    for (std::size_t t = 0; t < responses.size(); ++t)
      for (const Block &block : matrix.terms[t].blocks)
        blocks[t].push_back(block.index);

    Layout starts = matrix.exchange.layout();
    for (std::size_t &start : starts)
      start /= 2;
    tree.emplace(blocks, std::move(starts), [&](const std::size_t t) {
      return signed_copy(*responses[t], matrix.terms[t]);
    });
  }


  void
  FluxSolver::apply_inverse(const ConstView &f, const View &x) const
  {
    const Layout &layout = matrix.exchange.layout();
    const std::size_t k = f.columns;
    const auto for_each_term = [&](const auto &visit) {
      for (std::size_t t = 0; t < responses.size(); ++t)
        visit(Halves{layout, matrix.terms[t], *responses[t]});
    };
    const Matrix moments(f.rows / 2, k);
    const Matrix fluxes(f.rows / 2, k);
    const auto for_each_half = [&](const auto &visit) {
      for (std::size_t b = 0; b + 1 < layout.size(); ++b)
        {
          const std::size_t n = (layout[b + 1] - layout[b]) / 2;
          visit(layout[b], moments.row_range(layout[b] / 2, n));
          visit(layout[b] + n, fluxes.row_range(layout[b] / 2, n));
        }
    };
    for_each_half([&](const std::size_t row, const View &half) {
      copy(f.row_range(row, half.rows), half);
    });

    // A term's rows are R = i(I + iN)⁻¹(Nq - a). The z with Σ(Nq - a)ᴴz = xᴴf
    // is -f_a/2 ± y, where Kᴴy = f_q + Σ ±Nᴴf_a/2.
    for_each_term([&](const Halves &term) {
      const Matrix own = term.zero(k);
      term.gather(0.5, false, moments, own);
      term.scatter(1, true, respond(term.response, Op::adjoint, own), fluxes);
    });
    conjugate_in_place(fluxes);
    tree->solve(fluxes);
    conjugate_in_place(fluxes);

    // Each term must then have Nq - a = (I + iN)(I + iN)ᴴz, so Kq is their sum.
    const Matrix sums = zeros(fluxes.rows, k);
    const Matrix means = zeros(fluxes.rows, k);
    for_each_term([&](const Halves &term) {
      const Matrix z = term.zero(k);
      term.gather(-0.5, false, moments, z);
      term.gather(1, true, fluxes, z);
      for (const Op op : {Op::adjoint, Op::plain})
        {
          const Matrix product = respond(term.response, op, z);
          scale(Complex(0, op == Op::plain ? 1 : -1), product);
          add(1, product, z);
        }
      term.scatter(1, true, z, sums);
      term.scatter(-0.5, false, z, means);
    });
    tree->solve(sums);
    copy(sums, fluxes);

    for_each_term([&](const Halves &term) {
      const Matrix own = term.zero(k);
      term.gather(1, true, fluxes, own);
      term.scatter(0.5, false, respond(term.response, Op::plain, own), means);
    });
    copy(means, moments);
    for_each_half([&](const std::size_t row, const View &half) {
      copy(half, x.row_range(row, half.rows));
    });
  }


  std::vector<SolveReport>
  FluxSolver::solve(const View &x, const double tolerance) const
  {
    const auto precondition = [&](const ConstView &f) {
      Matrix result(f.rows, f.columns);
      const std::size_t n = std::min<std::size_t>(f.columns, n_threads());
      parallel_for(n, [&](const std::size_t i) {
        const std::size_t first = f.columns * i / n;
        const std::size_t count = f.columns * (i + 1) / n - first;
        apply_inverse(f.column_range(first, count),
                      result.column_range(first, count));
      });
      return result;
    };

    const SerialBlas serial_blas;
    Matrix rhs = copy_of(x);
    set_zero(x);
    return conjugate_gradients<Complex>(matrix.dofs->communicator,
                                        [&](const ConstView &v) {
                                          return matrix.apply(v);
                                        },
                                        precondition,
                                        std::move(rhs),
                                        x,
                                        {tolerance, 15});
  }
} // namespace dealpw::internal
