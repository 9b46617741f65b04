// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <numeric>

#include "algebra/blas.h"
#include "algebra/factorizations.h"
#include "solvers/bddc/edge_constraints.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * The Schur complement of a subdomain that does not touch the boundary is
     * nearly singular. Peng, Wang and Shu use a pseudo-inverse. Here the
     * diagonal is shifted instead, by an amount between these two times the
     * size of the entries.
     */
    constexpr double least_shift = 1e-12;
    constexpr double greatest_shift = 1e-7;

    /**
     * Add shift · scale to the diagonal of `matrix`, and return its Cholesky
     * factor. While the factorization fails, add a larger shift.
     */
    template <typename Entry>
    Dense<Entry>
    shifted_cholesky(const MatrixView<Entry> &matrix,
                     const double scale,
                     double shift,
                     const char *const what)
    {
      for (; shift < greatest_shift; shift = std::max(30 * shift, least_shift))
        {
          for (std::size_t i = 0; i < matrix.rows; ++i)
            matrix(i, i) += shift * scale;
          Dense<Entry> factor(matrix.rows, matrix.rows);
          for (std::size_t j = 0; j < matrix.rows; ++j)
            std::copy_n(&matrix(j, j), matrix.rows - j, &factor(j, j));
          if (try_cholesky(factor))
            return factor;
        }
      throw_breakdown(what);
    }


    /**
     * The average on an edge is ΣD_i x_i over its sides i. This holds the
     * scalings D_i, and the paper's A^D, here A: the energy of the jumps, which
     * the averaging removes.
     */
    template <typename Entry>
    struct Averaging
    {
      std::vector<Dense<Entry>> scalings;
      Dense<Entry> jump_energy;
    };


    /** For N sides and M = ΣS_i: D_i = I/N and A = (N - 1)M/N². */
    template <typename Entry>
    Averaging<Entry>
    by_multiplicity(const std::size_t n_sides, Dense<Entry> total_stiffness)
    {
      const auto n = static_cast<double>(n_sides);
      Averaging<Entry> result{{}, std::move(total_stiffness)};
      scale((n - 1) / (n * n), result.jump_energy);
      for (std::size_t i = 0; i < n_sides; ++i)
        scale(1 / n,
              result.scalings.emplace_back(
                identity<Entry>(result.jump_energy.rows)));
      return result;
    }


    /**
     * For M = ΣS_i, D_i = M⁻¹S_i, and A is the mean of the parallel sums
     *
     *   S_i : (M - S_i) = S_i - S_i M⁻¹ S_i.
     *
     * Each is computed as a Schur complement, and so stays semidefinite even if
     * D_i has huge entries. For two sides, the two sums are equal.
     */
    template <typename Entry>
    Averaging<Entry>
    deluxe(const std::vector<ViewWithEntry<Entry>> &sides,
           const MatrixView<Entry> &total_stiffness)
    {
      const std::size_t size = total_stiffness.rows;
      const ConstViewOf<Entry> factor = total_stiffness;
      cholesky(total_stiffness, "an edge's stiffness");

      // M⁻¹S_i would be least accurate for the side with the largest S_i. That
      // side gets I - ΣD_j over the others, so the scalings sum to I.
      const auto stiffest = std::max_element(
        sides.begin(), sides.end(), [](const auto &a, const auto &b) {
          return largest_diagonal_entry(a) < largest_diagonal_entry(b);
        });
      const std::size_t last = stiffest - sides.begin();
      const bool is_pair = sides.size() == 2;
      const double weight =
        is_pair ? 1 : 1. / static_cast<double>(sides.size());

      Averaging<Entry> result{std::vector<Dense<Entry>>(sides.size()),
                              zeros<Entry>(size, size)};
      result.scalings[last] = identity<Entry>(size);
      for (std::size_t i = 0; i < sides.size(); ++i)
        if (i != last || !is_pair)
          {
            Dense<Entry> scaling = copy_of(sides[i]);
            triangular_solve(Side::left, factor, Op::plain, scaling);
            add_lower(weight, sides[i], result.jump_energy);
            rank_update(-weight, scaling, Op::adjoint, 1, result.jump_energy);
            if (i != last)
              {
                triangular_solve(Side::left, factor, Op::adjoint, scaling);
                add(-1, scaling, result.scalings[last]);
                result.scalings[i] = std::move(scaling);
              }
          }
      return result;
    }


    /**
     * With x[others] = dual and x[pivots] = primal - weights · dual, write D x
     * as a matrix times (dual, primal).
     */
    template <typename Entry>
    EdgeBasis
    make_basis(const SolvedConditions<Entry> &conditions,
               const ConstViewOf<Entry> &scaling)
    {
      Dense<Entry> averaging(scaling.rows, scaling.rows);
      std::size_t next = 0;
      for (const auto *const columns : {&conditions.others, &conditions.pivots})
        for (const unsigned int column : *columns)
          copy(scaling.column_range(column, 1),
               averaging.column_range(next++, 1));

      const std::size_t n_dual = conditions.others.size();
      multiply(-1,
               averaging.column_range(n_dual, conditions.pivots.size()),
               Op::plain,
               conditions.weights,
               1,
               averaging.column_range(0, n_dual));
      return {conditions.pivots,
              conditions.others,
              copy_of(conditions.weights),
              std::move(averaging)};
    }


    /** gram += GᴴG, where the upper triangle of G is zero. */
    template <typename Entry>
    void
    add_gram_of_trapezoid(const ConstViewOf<Entry> &g,
                          const MatrixView<Entry> &gram)
    {
      // The upper right quarter of a large triangle is zero: skip it.
      const std::size_t half = g.columns > 128 ? g.columns / 2 : 0;
      if (half > 0)
        add_gram_of_trapezoid(g.square(0, half), gram.square(0, half));
      rank_update(1, g.row_range(half, g.rows - half), Op::adjoint, 1, gram);
    }


    template <typename Entry>
    std::vector<EdgeSide>
    sides_of(const MatrixView<Entry> &schur_complement,
             const double scale,
             const std::vector<std::size_t> &edge_sizes)
    {
      const Dense<Entry> factor = shifted_cholesky(
        schur_complement, scale, least_shift, "a subdomain's Schur complement");
      mirror_lower(schur_complement);

      // With S = CCᴴ, (S⁻¹)_EE = GᴴG for the edge's columns G of C⁻¹.
      std::size_t remaining =
        std::accumulate(edge_sizes.begin(), edge_sizes.end(), std::size_t{0});
      invert_triangular(factor.square(factor.rows - remaining, remaining));

      std::vector<EdgeSide> sides;
      for (const std::size_t size : edge_sizes)
        {
          const std::size_t first = factor.rows - remaining;
          const MatrixView<Entry> columns =
            factor.block(first, first, remaining, size);
          clear_upper(columns);
          Dense<Entry> flexibility = zeros<Entry>(size, size);
          add_gram_of_trapezoid(columns, flexibility);
          sides.push_back({copy_of(schur_complement.square(first, size)),
                           std::move(flexibility)});
          remaining -= size;
        }
      return sides;
    }


    template <typename Entry>
    std::vector<EdgeBasis>
    bases_of(const std::vector<const EdgeSide *> &sides,
             const BDDCSettings &settings)
    {
      std::vector<ViewWithEntry<Entry>> stiffnesses;
      stiffnesses.reserve(sides.size());
      for (const EdgeSide *const side : sides)
        stiffnesses.emplace_back(side->stiffness);
      const std::size_t size = stiffnesses.front().rows;
      Dense<Entry> stiffness = zeros<Entry>(size, size);
      const Dense<Entry> flexibility = zeros<Entry>(size, size);
      for (std::size_t i = 0; i < sides.size(); ++i)
        {
          add(1, stiffnesses[i], stiffness);
          add(1, ViewWithEntry<Entry>(sides[i]->flexibility), flexibility);
        }

      // The scalings, and the left side of the eigenproblem.
      const Averaging<Entry> averaging =
        settings.scaling == Scaling::deluxe ?
          deluxe(stiffnesses, stiffness) :
          by_multiplicity(sides.size(), std::move(stiffness));

      // The sum of the (S⁻¹)_EE is B⁻¹, for the parallel sum B. With A = LLᴴ,
      //   Av = λBv   becomes   LᴴB⁻¹L w = λw,
      // and each λ above the threshold gives the constraint vector Lw.
      const Dense<Entry> factor =
        shifted_cholesky(averaging.jump_energy,
                         largest_diagonal_entry(averaging.jump_energy),
                         0,
                         "an edge's jump energy");
      mirror_lower(flexibility);
      triangular_multiply(Side::right, factor, Op::plain, flexibility);
      triangular_multiply(Side::left, factor, Op::adjoint, flexibility);
      const Dense<Entry> constraints =
        dominant_eigenvectors(flexibility,
                              *settings.threshold,
                              settings.min_constraints,
                              settings.max_constraints);
      triangular_multiply(Side::left, factor, Op::plain, constraints);


      // The paper takes the eigenvectors as the new basis. Elimination gives
      // the same dual space, with a better condition.
      const auto conditions = solve_conditions(constraints);
      std::vector<EdgeBasis> bases;
      for (const Dense<Entry> &scaling : averaging.scalings)
        bases.push_back(make_basis(conditions, scaling));
      return bases;
    }
  } // namespace


  std::vector<EdgeSide>
  make_edge_sides(const AnyMatrix &schur_complement,
                  const double scale,
                  const std::vector<std::size_t> &edge_sizes)
  {
    if (edge_sizes.empty())
      return {};
    return std::visit(
      [&](const auto &matrix) { return sides_of(matrix, scale, edge_sizes); },
      schur_complement);
  }


  std::vector<EdgeBasis>
  make_edge_bases(const std::vector<const EdgeSide *> &sides,
                  const BDDCSettings &settings)
  {
    const bool all_are_real =
      std::all_of(sides.begin(), sides.end(), [](const EdgeSide *const side) {
        return is_real(side->stiffness);
      });
    return all_are_real ? bases_of<double>(sides, settings) :
                          bases_of<Complex>(sides, settings);
  }
} // namespace dealpw::internal
