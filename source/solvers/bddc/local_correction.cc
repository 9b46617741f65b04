// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <array>
#include <random>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "solvers/bddc/dual_primal.h"
#include "solvers/bddc/local_correction.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * For a condition number κ, storing the Cholesky factor in single precision
     * changes a solve by about 6e-8 √κ. This limit keeps that below 6e-3.
     */
    constexpr double most_condition_in_single = 1e10;

    /** Wider strips waste storage on their upper triangle. */
    constexpr std::size_t strip_width = 64;

    /**
     * A copy of complex vectors in the form of split_vectors(). Each is divided
     * by a power of two near its norm, so that floats neither overflow nor
     * underflow.
     */
    template <typename Entry>
    class NormalizedVectors : public Dense<Entry>
    {
    public:
      explicit NormalizedVectors(const ConstView &vectors)
        : Dense<Entry>(vectors.rows, width * vectors.columns)
      {
        for (std::size_t j = 0; j < vectors.columns; ++j)
          {
            const ConstView vector = vectors.column_range(j, 1);
            int exponent = 0;
            std::frexp(real_dot(vector, vector), &exponent);
            split_vectors(1 / scales.emplace_back(std::ldexp(1., exponent / 2)),
                          vector,
                          this->column_range(width * j, width));
          }
      }

      /** target = image, times the factors that the vectors were divided by. */
      void
      restore(const MatrixView<Entry> &image, const View &target) const
      {
        for (std::size_t j = 0; j < target.columns; ++j)
          join_vectors(scales[j],
                       image.column_range(width * j, width),
                       target.column_range(j, 1));
      }

    private:
      static constexpr std::size_t width = columns_per_vector<Entry>;
      std::vector<double> scales;
    };


    template <typename Entry>
    class CorrectionOf final : public LocalCorrection
    {
    public:
      /** `factor` is [L; B], with the diagonal block of each strip inverted. */
      template <typename Exact>
      CorrectionOf(const MatrixView<Exact> &factor,
                   DualPrimalNumbering numbering,
                   std::vector<double> vertex_weights,
                   const std::vector<const EdgeBasis *> &bases)
        : numbering(std::move(numbering))
        , vertex_weights(std::move(vertex_weights))
      {
        for (std::size_t first = 0; first < factor.columns;
             first += strip_width)
          {
            const std::size_t width =
              std::min(strip_width, factor.columns - first);
            const auto strip =
              factor.block(first, first, factor.rows - first, width);
            convert(1, strip, strips.emplace_back(strip.rows, width));
          }
        for (const EdgeBasis *const basis : bases)
          {
            const ViewWithEntry<Exact> averaging(basis->averaging);
            convert(1,
                    averaging,
                    averagings.emplace_back(averaging.rows, averaging.columns));
          }
      }

      void
      solve_forward(const View &x, const View &coarse) const override
      {
        const NormalizedVectors<Entry> input(x);
        const Dense<Entry> z(x.rows, input.columns);
        average(Op::adjoint, input, z);
        for (std::size_t s = 0; s < strips.size(); ++s)
          {
            const auto [inverse, below, pivots, later] = strip_blocks(s, z);
            const auto solved = input.row_range(0, pivots.rows);
            multiply(1, inverse, Op::plain, pivots, 0, solved);
            multiply(-1, below, Op::plain, solved, 1, later);
            copy(solved, pivots);
          }

        const std::size_t n_dual = numbering.n_dual;
        input.restore(z.row_range(0, n_dual), x.row_range(0, n_dual));
        input.restore(z.row_range(n_dual, coarse.rows), coarse);
      }

      void
      solve_backward(const ConstView &coarse, const View &x) const override
      {
        copy(coarse, x.row_range(numbering.n_dual, coarse.rows));
        const NormalizedVectors<Entry> z(x);
        const Dense<Entry> output(x.rows, z.columns);
        substitute_backward(z, output);
        average(Op::plain, output, z);
        z.restore(output, x);
      }

      /**
       * An estimate of ‖L⁻ᴴ‖² + ‖DL⁻ᴴ‖² in the Frobenius norm, from
       * ‖X‖² = E|Xz|² for vectors z of random signs.
       */
      double
      estimate_inverse_norm() const
      {
        constexpr std::size_t n_probes = 4;
        const std::size_t n_dual = numbering.n_dual;
        const auto z = zeros<Entry>(n_dual + numbering.n_primal, n_probes);
        std::minstd_rand generator;
        for (std::size_t j = 0; j < n_probes; ++j)
          for (std::size_t i = 0; i < n_dual; ++i)
            z(i, j) = generator() % 2 == 0 ? 1.F : -1.F;
        const Dense<Entry> x(z.rows, n_probes);
        substitute_backward(z, x);
        average(Op::plain, x, z);

        double sum = 0;
        for (std::size_t j = 0; j < n_probes; ++j)
          for (std::size_t i = 0; i < z.rows; ++i)
            sum += std::norm(z(i, j)) + std::norm(x(i, j));
        return sum / n_probes;
      }

    private:
      /**
       * The inverted diagonal block of strip s, the block below it, and the
       * rows of z for each of the two.
       */
      std::array<MatrixView<Entry>, 4>
      strip_blocks(const std::size_t s, const MatrixView<Entry> &z) const
      {
        const Dense<Entry> &strip = strips[s];
        const std::size_t n_later = strip.rows - strip.columns;
        return {{strip.square(0, strip.columns),
                 strip.row_range(strip.columns, n_later),
                 z.row_range(z.rows - strip.rows, strip.columns),
                 z.row_range(z.rows - n_later, n_later)}};
      }

      void
      substitute_backward(const MatrixView<Entry> &z,
                          const MatrixView<Entry> &scratch) const
      {
        for (std::size_t s = strips.size(); s-- > 0;)
          {
            const auto [inverse, below, pivots, later] = strip_blocks(s, z);
            const auto rest = scratch.row_range(0, pivots.rows);
            copy(pivots, rest);
            multiply(-1, below, Op::adjoint, later, 1, rest);
            multiply(1, inverse, Op::adjoint, rest, 0, pivots);
          }
      }

      /** x = D z, or for the adjoint, z = Dᴴx. */
      void
      average(const Op op,
              const MatrixView<Entry> &x,
              const MatrixView<Entry> &z) const
      {
        const auto primal = z.row_range(numbering.n_dual, numbering.n_primal);
        const MatrixView<Entry> &from = op == Op::plain ? primal : x;
        const MatrixView<Entry> &to = op == Op::plain ? x : primal;
        for (std::size_t j = 0; j < x.columns; ++j)
          for (std::size_t i = 0; i < vertex_weights.size(); ++i)
            to(i, j) = static_cast<Part<Entry>>(vertex_weights[i]) * from(i, j);

        for (std::size_t e = 0; e < averagings.size(); ++e)
          {
            const DualPrimalNumbering::Edge &edge = numbering.edges[e];
            const auto of_dual = averagings[e].column_range(0, edge.n_dual);
            const auto of_primal =
              averagings[e].column_range(edge.n_dual, edge.n_primal);
            const auto x_edge = x.row_range(edge.first_row, of_dual.rows);
            const auto z_dual = z.row_range(edge.first_dual, edge.n_dual);
            const auto z_primal =
              primal.row_range(edge.first_primal, edge.n_primal);
            if (op == Op::plain)
              {
                multiply(1, of_dual, op, z_dual, 0, x_edge);
                multiply(1, of_primal, op, z_primal, 1, x_edge);
              }
            else
              {
                multiply(1, of_dual, op, x_edge, 0, z_dual);
                multiply(1, of_primal, op, x_edge, 0, z_primal);
              }
          }
      }

      DualPrimalNumbering numbering;
      std::vector<double> vertex_weights;
      std::vector<Dense<Entry>> strips;
      std::vector<Dense<Entry>> averagings;
    };


    template <typename Entry, typename Rounded>
    std::shared_ptr<LocalCorrection>
    make_correction(const AnyMatrix &schur_complement,
                    const std::vector<double> &vertex_weights,
                    const std::vector<const EdgeBasis *> &edges,
                    const bool allow_single_precision,
                    SharedHermitian &coarse_matrix)
    {
      const DualPrimalNumbering numbering(vertex_weights.size(), edges);
      const std::size_t n_dual = numbering.n_dual;
      const std::size_t n_primal = numbering.n_primal;

      const auto matrix =
        change_basis<Entry>(schur_complement, numbering, edges);
      const double norm = largest_diagonal_entry(matrix);
      // [S_ΔΔ S_ΔΠ; S_ΠΔ S_ΠΠ] = [LLᴴ LBᴴ; BLᴴ S_c + BBᴴ]. Overwrite it with L,
      // B and S_c.
      const auto dual = matrix.square(0, n_dual);
      const auto mixed = matrix.block(n_dual, 0, n_primal, n_dual);
      const auto primal = matrix.square(n_dual, n_primal);
      cholesky(dual, "a subdomain's dual problem");
      triangular_solve(Side::right, dual, Op::adjoint, mixed);
      rank_update(-1, mixed, Op::plain, 1, primal);
      coarse_matrix = std::make_shared<HermitianMatrix>(primal);

      // With the diagonal blocks inverted, a solve needs only products.
      for (std::size_t first = 0; first < n_dual; first += strip_width)
        {
          const auto block =
            dual.square(first, std::min(strip_width, n_dual - first));
          invert_triangular(block);
          clear_upper(block);
        }

      const auto factor = matrix.column_range(0, n_dual);
      if (allow_single_precision)
        {
          auto rounded = std::make_shared<CorrectionOf<Rounded>>(factor,
                                                                 numbering,
                                                                 vertex_weights,
                                                                 edges);
          if (norm * rounded->estimate_inverse_norm() <
              most_condition_in_single)
            return rounded;
        }
      return std::make_shared<CorrectionOf<Entry>>(factor,
                                                   numbering,
                                                   vertex_weights,
                                                   edges);
    }
  } // namespace


  std::shared_ptr<LocalCorrection>
  make_local_correction(const AnyMatrix &schur_complement,
                        const std::vector<double> &vertex_weights,
                        const std::vector<const EdgeBasis *> &edges,
                        const bool allow_single_precision,
                        SharedHermitian &coarse_matrix)
  {
    const bool all_are_real =
      is_real(schur_complement) &&
      std::all_of(edges.begin(), edges.end(), [](const EdgeBasis *const edge) {
        return is_real(edge->averaging);
      });
    const auto make = all_are_real ? make_correction<double, float> :
                                     make_correction<Complex, ComplexFloat>;
    return make(schur_complement,
                vertex_weights,
                edges,
                allow_single_precision,
                coarse_matrix);
  }
} // namespace dealpw::internal
