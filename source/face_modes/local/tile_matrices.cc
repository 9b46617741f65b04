// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/small_products.h"
#include "face_modes/local/tile_matrices.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    RealMatrix
    integrate_pairs(const Tiling &tiling,
                    const unsigned int axis,
                    const unsigned int tile,
                    const Factor factor)
    {
      const TileAxis &line = tiling.axes[axis];
      const std::size_t n = tiling.degree + 1;
      const unsigned int n_samples = line.samples_per_piece;
      const unsigned int first = line.first_pieces[tile];
      const unsigned int n_pieces = line.first_pieces[tile + 1] - first;
      const RealMatrix &legendre = Shapes::of_degree(tiling.degree).values;

      RealMatrix table(n * n, std::size_t{n_pieces} * n_samples);
      for (std::size_t piece = 0; piece < n_pieces; ++piece)
        {
          const double *const ends = &line.cuts[first + piece];
          LineRule samples;
          samples.append(ends[0], ends[1], n_samples);
          LineRule rule;
          rule.append(ends[0], ends[1], n + n_samples / 2);
          const RealMatrix left =
            tiling.shapes(axis,
                          tile,
                          rule.points,
                          factor == first_slope || factor == both_slopes);
          const RealMatrix right =
            tiling.shapes(axis,
                          tile,
                          rule.points,
                          factor == second_slope || factor == both_slopes);

          const RealMatrix pairs(n * n, rule.points.size());
          const double blend = factor == blended_values ? 1 : 0;
          for (std::size_t q = 0; q < pairs.columns; ++q)
            for (std::size_t j = 0; j < n; ++j)
              for (std::size_t i = 0; i < n; ++i)
                pairs(i + n * j, q) =
                  rule.weights[q] *
                  (left(i, q) * right(j, q) +
                   blend * legendre(n - 1, i) * legendre(n - 1, j));
          multiply_small<double>(1,
                                 pairs,
                                 lagrange_values(samples.points, rule.points),
                                 Op::transpose,
                                 0,
                                 table.column_range(piece * n_samples,
                                                    n_samples));
        }
      return table;
    }
  } // namespace


  TileMatrices::TileMatrices(const Tiling &tiling,
                             const std::vector<FormTerm> &terms)
    : tiling(tiling)
    , terms(terms)
  {
    for (unsigned int a = 0; a < 3; ++a)
      tables[a].resize(tiling.axes[a].n_tiles());
  }


  const RealMatrix &
  TileMatrices::table(const unsigned int axis,
                      const unsigned int tile,
                      const Factor factor)
  {
    RealMatrix &entry = tables[axis][tile][factor];
    if (entry.rows > 0)
      return entry;
    if (factor < at_start)
      return entry = integrate_pairs(tiling, axis, tile, factor);
    const std::size_t n = tiling.degree + 1;
    entry = zeros<double>(n * n, 1);
    entry(factor == at_start ? 0 : n * n - 1, 0) = 1;
    return entry;
  }


  bool
  TileMatrices::gather(const FormTerm &term,
                       const Triple &tile,
                       const bool is_imaginary)
  {
    Triple first{};
    Triple counts{{1, 1, 1}};
    Triple grid{{1, 1, 1}};
    for (unsigned int a = 0; a < tiling.dimension; ++a)
      if (const TileAxis &line = tiling.axes[a]; term.factors[a] < at_start)
        {
          first[a] = line.samples_per_piece * line.first_pieces[tile[a]];
          counts[a] =
            line.samples_per_piece * line.first_pieces[tile[a] + 1] - first[a];
          grid[a] = line.samples_per_piece * line.first_pieces.back();
        }
      else if (tile[a] !=
               (term.factors[a] == at_start ? 0 : line.n_tiles() - 1))
        return false;

    gathered.clear();
    bool is_zero = true;
    const Complex *const corner = &term.coefficient[flat_index(first, grid)];
    for_each_index(counts, [&](const Triple &i) {
      const Complex value = corner[flat_index(i, grid)];
      gathered.push_back(is_imaginary ? value.imag() : value.real());
      is_zero = is_zero && gathered.back() == 0;
    });
    return !is_zero;
  }


  RealMatrix
  TileMatrices::part(const Triple &tile, const bool is_imaginary)
  {
    // Terms with the same factor along the first axis share the last product,
    // which is the largest.
    std::array<RealMatrix, n_factors> partial_sums;
    std::vector<ConstRealView> later_axes(tiling.dimension - 1);
    for (const FormTerm &term : terms)
      if (gather(term, tile, is_imaginary))
        {
          for (unsigned int a = 1; a < tiling.dimension; ++a)
            later_axes[a - 1] = table(a, tile[a], term.factors[a]);
          RealMatrix partial =
            contract(later_axes,
                     gathered.data(),
                     table(0, tile[0], term.factors[0]).columns);
          if (RealMatrix &sum = partial_sums[term.factors[0]]; sum.rows == 0)
            sum = std::move(partial);
          else
            add(1, partial, sum);
        }

    RealMatrix result;
    for (unsigned int factor = 0; factor < n_factors; ++factor)
      if (const RealMatrix &sum = partial_sums[factor]; sum.rows > 0)
        {
          const RealMatrix &pairs =
            table(0, tile[0], static_cast<Factor>(factor));
          const bool is_first = result.rows == 0;
          if (is_first)
            result = RealMatrix(pairs.rows, sum.rows);
          multiply_small<double>(
            1, pairs, sum, Op::transpose, is_first ? 0 : 1, result);
        }
    return result;
  }
} // namespace dealpw::internal::face_modes
