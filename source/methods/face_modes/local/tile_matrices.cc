// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "algebra/small_products.h"
#include "methods/face_modes/local/tile_matrices.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    /** The row of the shape functions i and j of n in a table. */
    std::size_t
    pair_index(const bool is_symmetric,
               const std::size_t n,
               const std::size_t i,
               const std::size_t j)
    {
      const std::size_t greater = std::max(i, j);
      return is_symmetric ? std::min(i, j) + greater * (greater + 1) / 2 :
                            i + n * j;
    }


    RealMatrix
    integrate_pairs(const Tiling &tiling,
                    const unsigned int axis,
                    const unsigned int tile,
                    const Factor factor,
                    const bool is_symmetric)
    {
      const TileAxis &line = tiling.axes[axis];
      const std::size_t n = tiling.degree + 1;
      const unsigned int n_samples = line.samples_per_piece;
      const unsigned int n_points = n + n_samples / 2;
      const unsigned int first = line.first_pieces[tile];
      const unsigned int n_pieces = line.first_pieces[tile + 1] - first;
      const RealMatrix &legendre = Shapes::of_degree(tiling.degree).values;

      LineRule rule;
      for (std::size_t piece = first; piece < first + n_pieces; ++piece)
        rule.append(line.cuts[piece], line.cuts[piece + 1], n_points);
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
      const RealMatrix pairs(pair_index(is_symmetric, n, n - 1, n - 1) + 1,
                             rule.points.size());
      const double blend = factor == blended_values ? 1 : 0;
      double *pair = pairs.data;
      for (std::size_t q = 0; q < pairs.columns; ++q)
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t i = 0; i < (is_symmetric ? j + 1 : n); ++i)
            *pair++ = rule.weights[q] *
                      (left(i, q) * right(j, q) +
                       blend * legendre(n - 1, i) * legendre(n - 1, j));

      LineRule samples;
      samples.append(0, 1, n_samples);
      LineRule on_piece;
      on_piece.append(0, 1, n_points);
      const RealMatrix interpolation =
        lagrange_values(samples.points, on_piece.points);
      RealMatrix table(pairs.rows, std::size_t{n_pieces} * n_samples);
      for (std::size_t piece = 0; piece < n_pieces; ++piece)
        multiply_small<double>(1,
                               pairs.column_range(piece * n_points, n_points),
                               interpolation,
                               Op::transpose,
                               0,
                               table.column_range(piece * n_samples,
                                                  n_samples));
      return table;
    }


    bool
    have_same_pieces(const TileAxis &axis,
                     const unsigned int tile,
                     const unsigned int other)
    {
      const double *const cuts = &axis.cuts[axis.first_pieces[tile]];
      const double *const others = &axis.cuts[axis.first_pieces[other]];
      const unsigned int n =
        axis.first_pieces[tile + 1] - axis.first_pieces[tile];
      if (n != axis.first_pieces[other + 1] - axis.first_pieces[other])
        return false;
      for (unsigned int i = 0; i < n; ++i)
        if (const double width = cuts[i + 1] - cuts[i];
            std::abs(others[i + 1] - others[i] - width) > 1e-12 * width)
          return false;
      return true;
    }


    RealView
    view_of(std::vector<double> &storage,
            const std::size_t rows,
            const std::size_t columns)
    {
      storage.resize(std::max(storage.size(), rows * columns));
      return {storage.data(), rows, columns, rows};
    }
  } // namespace


  TileMatrices::TileMatrices(const Tiling &tiling,
                             const std::vector<FormTerm> &terms)
    : tiling(tiling)
    , terms(terms)
  {
    for (const FormTerm &term : terms)
      {
        is_complex.push_back(
          std::any_of(term.coefficient.begin(),
                      term.coefficient.end(),
                      [](const Complex &value) { return value.imag() != 0; }));
        for (const Factor factor : term.factors)
          is_symmetric &= factor != first_slope && factor != second_slope;
      }
    for (unsigned int a = 0; a < 3; ++a)
      {
        tables[a].resize(tiling.axes[a].n_tiles());
        for (unsigned int tile = 0; tile < tables[a].size(); ++tile)
          {
            unsigned int &model = models[a].emplace_back();
            while (!have_same_pieces(tiling.axes[a], tile, model))
              ++model;
          }
      }

    const std::size_t n = tiling.degree + 1;
    n_pairs = pair_index(is_symmetric, n, n - 1, n - 1) + 1;
    for (RealMatrix &part : parts)
      part = {n_pairs, tiling.dimension == 3 ? n_pairs * n_pairs : n_pairs};
    const Triple n_shapes = tiling.n_shapes();
    places.reserve(product_of(n_shapes) * product_of(n_shapes));
    for_each_index(n_shapes, [&](const Triple &j) {
      for_each_index(n_shapes, [&](const Triple &i) {
        std::size_t place = 0;
        for (unsigned int a = 3; a-- > 0;)
          place = place * n_pairs + pair_index(is_symmetric, n, i[a], j[a]);
        places.push_back(place);
      });
    });
  }


  const RealMatrix &
  TileMatrices::table(const unsigned int axis,
                      const unsigned int tile,
                      const Factor factor)
  {
    RealMatrix &entry = tables[axis][models[axis][tile]][factor];
    if (entry.rows > 0)
      return entry;
    if (factor < at_start)
      return entry = integrate_pairs(tiling, axis, tile, factor, is_symmetric);
    entry = zeros<double>(n_pairs, 1);
    entry(factor == at_start ? 0 : n_pairs - 1, 0) = 1;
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

    double *target = view_of(gathered, product_of(counts), 1).data;
    bool is_zero = true;
    const auto *const corner = reinterpret_cast<const double *>(
      &term.coefficient[flat_index(first, grid)]);
    for_each_index(counts, [&](const Triple &i) {
      *target = corner[2 * flat_index(i, grid) + (is_imaginary ? 1 : 0)];
      is_zero &= *target++ == 0;
    });
    return !is_zero;
  }


  bool
  TileMatrices::compute_part(const Triple &tile, const bool is_imaginary)
  {
    // Terms with the same factor along the first axis share the last product,
    // which is the largest. The others go as in contract().
    const RealMatrix &part = parts[is_imaginary ? 1 : 0];
    std::array<RealView, n_factors> sums{};
    for (std::size_t t = 0; t < terms.size(); ++t)
      if ((!is_imaginary || is_complex[t]) &&
          gather(terms[t], tile, is_imaginary))
        {
          const std::array<Factor, 3> &factors = terms[t].factors;
          const std::size_t n_samples = table(0, tile[0], factors[0]).columns;
          const RealMatrix &second = table(1, tile[1], factors[1]);
          const double *tensor = gathered.data();
          if (tiling.dimension == 3)
            {
              const RealMatrix &third = table(2, tile[2], factors[2]);
              const std::size_t rest = n_samples * second.columns;
              multiply_small<double>(1,
                                     third,
                                     {tensor, rest, third.columns, rest},
                                     Op::transpose,
                                     0,
                                     view_of(halfway, n_pairs, rest));
              tensor = halfway.data();
            }

          RealView &sum = sums[factors[0]];
          const bool is_first = sum.rows == 0;
          sum = view_of(partial_sums[factors[0]], part.columns, n_samples);
          const std::size_t rest = part.columns / n_pairs * n_samples;
          multiply_small<double>(1,
                                 second,
                                 {tensor, rest, second.columns, rest},
                                 Op::transpose,
                                 is_first ? 0 : 1,
                                 {sum.data, n_pairs, rest, n_pairs});
        }

    bool has_entries = false;
    for (unsigned int factor = 0; factor < n_factors; ++factor)
      if (sums[factor].rows > 0)
        multiply_small<double>(1,
                               table(0, tile[0], static_cast<Factor>(factor)),
                               sums[factor],
                               Op::transpose,
                               std::exchange(has_entries, true) ? 1 : 0,
                               part);
    return has_entries;
  }


  bool
  TileMatrices::compute(const Triple &tile)
  {
    if (!compute_part(tile, false))
      set_zero(parts[0]);
    return compute_part(tile, true);
  }


  template <typename Entry>
  void
  TileMatrices::copy_to(const std::vector<unsigned int> &shapes,
                        const MatrixView<Entry> &target) const
  {
    const std::size_t n = shapes.size();
    const double *const real = parts[0].data;
    const double *const imaginary = parts[1].data;
    for (std::size_t j = 0; j < n; ++j)
      {
        const unsigned int *const in_column = &places[n * shapes[j]];
        Entry *const column = target.column(j);
#pragma GCC unroll 4
        for (std::size_t i = j; i < n; ++i)
          if constexpr (n_parts<Entry> == 1)
            column[i] = real[in_column[shapes[i]]];
          else
            column[i] = {real[in_column[shapes[i]]],
                         imaginary[in_column[shapes[i]]]};
      }
  }


  template void
  TileMatrices::copy_to(const std::vector<unsigned int> &,
                        const RealView &) const;
  template void
  TileMatrices::copy_to(const std::vector<unsigned int> &, const View &) const;
} // namespace dealpw::internal::face_modes
