#include <algorithm>
#include <numeric>

#include "algebra/blas.h"
#include "bddc/edge_constraints.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * A subdomain that does not touch the boundary carries waves of almost no
     * energy. This shift stands in for the paper's pseudo-inverse.
     */
    constexpr double least_shift = 1e-12;
    constexpr double greatest_shift = 1e-7;

    void
    shift_diagonal(const View &matrix, const double shift)
    {
      for (std::size_t i = 0; i < matrix.rows; ++i)
        matrix(i, i) += shift;
    }


    /** Shift `matrix`, further if rounding calls for it, and factorize a copy.
     */
    Matrix
    shifted_cholesky(const View &matrix,
                     const double scale,
                     double shift,
                     const char *const what)
    {
      for (; shift < greatest_shift; shift = std::max(30 * shift, least_shift))
        {
          shift_diagonal(matrix, shift * scale);
          Matrix factor(matrix.rows, matrix.rows);
          for (std::size_t j = 0; j < matrix.rows; ++j)
            std::copy_n(&matrix(j, j), matrix.rows - j, &factor(j, j));
          if (try_cholesky(factor))
            return factor;
        }
      throw_breakdown(what);
    }


    /** The scaling D of each side, and the energy A of what averaging removes.
     */
    struct Averaging
    {
      std::vector<Matrix> scalings;
      Matrix jump_energy;
    };


    Averaging
    by_multiplicity(const std::size_t n_sides, Matrix total_stiffness)
    {
      const auto n = static_cast<double>(n_sides);
      Averaging result{{}, std::move(total_stiffness)};
      scale((n - 1) / (n * n), result.jump_energy);
      for (std::size_t i = 0; i < n_sides; ++i)
        scale(1 / n,
              result.scalings.emplace_back(identity(result.jump_energy.rows)));
      return result;
    }


    /**
     * D_i = M⁻¹S_i for M = ΣS_i, and A is the mean of the parallel sums
     * S_i : (M - S_i). Each of these is a Schur complement, and so stays
     * semidefinite although D_i can be huge. For two sides they are equal.
     */
    Averaging
    deluxe(const std::vector<const EdgeSide *> &sides,
           const View &total_stiffness)
    {
      const std::size_t size = total_stiffness.rows;
      const ConstView factor = total_stiffness;
      cholesky(total_stiffness, "an edge's stiffness");

      // The stiffest side would lose most digits. It takes the remainder.
      const auto stiffest =
        std::max_element(sides.begin(), sides.end(), [](auto *a, auto *b) {
          return largest_diagonal_entry(a->stiffness) <
                 largest_diagonal_entry(b->stiffness);
        });
      const std::size_t last = stiffest - sides.begin();
      const bool is_pair = sides.size() == 2;
      const double weight =
        is_pair ? 1 : 1. / static_cast<double>(sides.size());

      Averaging result{std::vector<Matrix>(sides.size()), zeros(size, size)};
      result.scalings[last] = identity(size);
      for (std::size_t i = 0; i < sides.size(); ++i)
        if (i != last || !is_pair)
          {
            Matrix scaling = copy_of(sides[i]->stiffness);
            triangular_solve(Side::left, factor, Op::plain, scaling);
            add_lower(weight, sides[i]->stiffness, result.jump_energy);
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


    EdgeBasis
    make_basis(const SolvedConditions &conditions, const ConstView &scaling)
    {
      EdgeBasis basis{{conditions.pivots,
                       conditions.others,
                       copy_of(conditions.weights)},
                      Matrix(scaling.rows, scaling.rows)};
      std::size_t next = 0;
      for (const auto *const columns : {&basis.others, &basis.pivots})
        for (const unsigned int column : *columns)
          copy(scaling.column_range(column, 1),
               basis.averaging.column_range(next++, 1));

      const std::size_t n_dual = basis.others.size();
      multiply(-1,
               basis.averaging.column_range(n_dual, basis.pivots.size()),
               Op::plain,
               basis.weights,
               1,
               basis.averaging.column_range(0, n_dual));
      return basis;
    }
  } // namespace


  std::vector<EdgeSide>
  make_edge_sides(const View &schur_complement,
                  const double scale,
                  const std::vector<std::size_t> &edge_sizes)
  {
    const Matrix factor = shifted_cholesky(schur_complement,
                                           scale,
                                           least_shift,
                                           "a subdomain's Schur complement");
    mirror_lower(schur_complement);

    // With S = CCᴴ, (S⁻¹)_EE = GᴴG for the edge's columns G of C⁻¹.
    std::size_t remaining =
      std::accumulate(edge_sizes.begin(), edge_sizes.end(), std::size_t{0});
    invert_triangular(factor.square(factor.rows - remaining, remaining));

    std::vector<EdgeSide> sides;
    for (const std::size_t size : edge_sizes)
      {
        const std::size_t first = factor.rows - remaining;
        const View columns = factor.block(first, first, remaining, size);
        clear_upper(columns);
        sides.push_back(
          {copy_of(schur_complement.square(first, size)), zeros(size, size)});
        rank_update(1, columns, Op::adjoint, 1, sides.back().flexibility);
        remaining -= size;
      }
    return sides;
  }


  std::vector<EdgeBasis>
  make_edge_bases(const std::vector<const EdgeSide *> &sides,
                  const BDDCSettings &settings)
  {
    const std::size_t size = sides.front()->stiffness.rows;
    Matrix stiffness = zeros(size, size);
    const Matrix flexibility = zeros(size, size);
    for (const EdgeSide *const side : sides)
      {
        add(1, side->stiffness, stiffness);
        add(1, side->flexibility, flexibility);
      }
    const Averaging averaging =
      settings.scaling == Scaling::deluxe ?
        deluxe(sides, stiffness) :
        by_multiplicity(sides.size(), std::move(stiffness));

    // The summed flexibility is the inverse of the parallel sum B. With A =
    // LLᴴ, Av = λBv becomes LᴴB⁻¹Lw = λw, and the constraints are the vectors
    // Lw.
    const Matrix factor =
      shifted_cholesky(averaging.jump_energy,
                       largest_diagonal_entry(averaging.jump_energy),
                       0,
                       "an edge's jump energy");
    mirror_lower(flexibility);
    triangular_multiply(Side::right, factor, Op::plain, flexibility);
    triangular_multiply(Side::left, factor, Op::adjoint, flexibility);
    const Matrix constraints = dominant_eigenvectors(flexibility,
                                                     *settings.threshold,
                                                     settings.min_constraints,
                                                     settings.max_constraints);
    triangular_multiply(Side::left, factor, Op::plain, constraints);

    const SolvedConditions conditions = solve_conditions(constraints);
    std::vector<EdgeBasis> bases;
    for (const Matrix &scaling : averaging.scalings)
      bases.push_back(make_basis(conditions, scaling));
    return bases;
  }
} // namespace dealpw::internal
