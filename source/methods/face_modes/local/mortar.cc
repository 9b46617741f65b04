// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <functional>

#include "algebra/small_products.h"
#include "base/random_bits.h"
#include "methods/face_modes/local/mortar.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    /** In a rough medium, the modes fall off slowly, and many make the jump. */
    unsigned int
    n_next_degrees(const Mortar &mortar, const unsigned int c)
    {
      return std::max(mortar.n_coordinates == 1 ? 4U : 2U, mortar.modes[c] / 4);
    }


    /** Whether a pair of degrees is in the ellipse of the modes, widened. */
    bool
    is_within(const Mortar &mortar,
              const Triple &degrees,
              const bool is_widened)
    {
      double square = 0;
      for (unsigned int c = 0; c < mortar.n_coordinates; ++c)
        square += std::pow(1. * degrees[c] /
                             (mortar.modes[c] +
                              (is_widened ? n_next_degrees(mortar, c) : 0)),
                           2);
      return square < 1 - 1e-9;
    }


    std::vector<Triple>
    degrees_of_modes(const Mortar &mortar)
    {
      std::vector<Triple> list;
      for_each_index(mortar.n_moments(), [&](const Triple &degrees) {
        if (!mortar.is_open && is_within(mortar, degrees, false))
          list.push_back(degrees);
      });
      return list;
    }


    double
    random_sign(const std::size_t moment, const unsigned int row)
    {
      return (random_bits(moment) >> row & 1) == 0 ? -1 : 1;
    }


    /** A rule on the part of a piece that is in the mortar, for the product of
     * a Legendre polynomial of the mortar with one of this degree. */
    LineRule
    rule_on_piece(const Mortar &mortar,
                  const unsigned int c,
                  const TileAxis &axis,
                  const unsigned int piece,
                  const unsigned int degree)
    {
      const auto [start, end] = std::minmax(mortar.from[c], mortar.to[c]);
      const double lower = std::max(start, axis.cuts[piece]);
      const double upper = std::min(end, axis.cuts[piece + 1]);
      LineRule rule;
      if (upper > lower + 1e-12)
        {
          const unsigned int n = mortar.n_moments()[c];
          const auto zeros_on_piece = static_cast<unsigned int>(
            n * std::sqrt((upper - lower) / (end - start)));
          rule.append(lower,
                      upper,
                      degree / 2 + 1 + std::min(n / 2 + 1, zeros_on_piece + 5));
          for (double &weight : rule.weights)
            weight /= end - start;
        }
      return rule;
    }


    /**
     * Along one coordinate, ∫ w L φ for each Legendre polynomial L and node φ,
     * as one column for each column of samples of w.
     */
    RealMatrix
    line_moments(const Mortar &mortar,
                 const unsigned int c,
                 const Tiling &tiling,
                 const ConstRealView &weights)
    {
      const TileAxis &axis = tiling.axes[mortar.axes[c]];
      const std::size_t n = mortar.n_moments()[c];
      const std::size_t n_samples = axis.samples_per_piece;
      RealMatrix moments =
        zeros<double>(n * tiling.n_nodes()[mortar.axes[c]], weights.columns);
      for (unsigned int tile = 0; tile < axis.n_tiles(); ++tile)
        for (unsigned int piece = axis.first_pieces[tile];
             piece < axis.first_pieces[tile + 1];
             ++piece)
          {
            const LineRule rule = rule_on_piece(
              mortar, c, axis, piece, tiling.degree + n_samples - 1);
            if (rule.points.empty())
              continue;
            LineRule samples;
            samples.append(axis.cuts[piece], axis.cuts[piece + 1], n_samples);
            const RealMatrix at_points =
              product(lagrange_values(samples.points, rule.points),
                      Op::transpose,
                      weights.row_range(piece * n_samples, n_samples));
            const RealMatrix legendre = mortar.legendre(c, rule.points);
            const RealMatrix shapes =
              tiling.shapes(mortar.axes[c], tile, rule.points);
            const RealMatrix pairs(n * shapes.rows, rule.points.size());
            for (std::size_t q = 0; q < pairs.columns; ++q)
              for (std::size_t i = 0; i < shapes.rows; ++i)
                for (std::size_t j = 0; j < n; ++j)
                  pairs(j + n * i, q) =
                    rule.weights[q] * legendre(j, q) * shapes(i, q);
            multiply_small<double>(1,
                                   pairs,
                                   at_points,
                                   Op::plain,
                                   1,
                                   moments.row_range(n * tile * tiling.degree,
                                                     pairs.rows));
          }
      return moments;
    }


    /** The inner products of the mortar's Legendre polynomials along a
     * coordinate, after their projection on polynomials below the tiles'
     * degree. */
    RealMatrix
    resolved_gram_matrix(const Mortar &mortar,
                         const unsigned int c,
                         const Tiling &tiling)
    {
      const TileAxis &axis = tiling.axes[mortar.axes[c]];
      const unsigned int k = tiling.degree;
      const RealMatrix projections(mortar.n_moments()[c],
                                   std::size_t{k} * axis.n_tiles());
      for (unsigned int tile = 0; tile < axis.n_tiles(); ++tile)
        {
          const double lower = axis.edge(tile);
          const double upper = axis.edge(tile + 1);
          const LineRule rule =
            rule_on_piece(mortar, c, {{lower, upper}}, 0, k);
          const RealMatrix own = legendre_values(k, rule.points, lower, upper);
          for (std::size_t q = 0; q < own.columns; ++q)
            scale(rule.weights[q] / std::sqrt(upper - lower),
                  own.column_range(q, 1));
          multiply_small<double>(1,
                                 mortar.legendre(c, rule.points),
                                 own,
                                 Op::transpose,
                                 0,
                                 projections.column_range(std::size_t{k} * tile,
                                                          k));
        }
      RealMatrix gram(projections.rows, projections.rows);
      multiply_small<double>(
        1, projections, projections, Op::transpose, 0, gram);
      return gram;
    }
  } // namespace


  Triple
  Mortar::n_moments() const
  {
    Triple counts{{1, 1, 1}};
    for (unsigned int c = 0; c < n_coordinates; ++c)
      counts[c] = modes[c] + (is_open ? 0 : n_next_degrees(*this, c));
    return counts;
  }


  unsigned int
  Mortar::n_modes() const
  {
    return degrees_of_modes(*this).size();
  }


  unsigned int
  Mortar::n_checks() const
  {
    return is_open ? 8 : 4 * n_coordinates;
  }


  RealMatrix
  Mortar::rows_from_moments() const
  {
    const Triple counts = n_moments();
    const unsigned int first_check = n_modes();
    RealMatrix rows =
      zeros<double>(first_check + n_checks(), product_of(counts));
    if (!is_open)
      {
        unsigned int mode = 0;
        unsigned int check = 0;
        for_each_index(counts, [&](const Triple &degrees) {
          const std::size_t moment = flat_index(degrees, counts);
          if (is_within(*this, degrees, false))
            rows(mode++, moment) = 1;
          else if (is_within(*this, degrees, true))
            rows(first_check + check++ % n_checks(), moment) =
              random_sign(moment, 0);
        });
        return rows;
      }

    const unsigned int half = n_checks() / 2;
    for (unsigned int c = 0; c < n_coordinates; ++c)
      {
        const RealMatrix derivative = legendre_derivative(counts[c]);
        for_each_index(counts, [&](const Triple &degrees) {
          const std::size_t moment = flat_index(degrees, counts);
          for (unsigned int row = 0; row < half; ++row)
            {
              rows(row, moment) = random_sign(moment, row);
              for (Triple lower = degrees; lower[c]-- > 0;)
                rows(half + row, moment) +=
                  random_sign(flat_index(lower, counts), row + half * c) *
                  derivative(lower[c], degrees[c]) / lengths[c];
            }
        });
      }
    return rows;
  }


  std::vector<Complex>
  Mortar::scales() const
  {
    const Complex area = lengths[0] * stretches[0] * lengths[1] * stretches[1];
    std::vector<Complex> result;
    for (const Triple &degrees : degrees_of_modes(*this))
      {
        // The parts of the impedance's square may cancel, so their sum gives
        // only the phase.
        Complex square = wave_number * wave_number;
        double size = square.real();
        for (unsigned int c = 0; c < n_coordinates; ++c)
          {
            const Complex rate =
              2 * (degrees[c] + 0.5) / (lengths[c] * stretches[c]);
            square += rate * rate;
            size += std::norm(rate);
          }
        result.push_back(std::sqrt(
          std::polar(std::sqrt(size), std::arg(square) / 2) * area / density));
      }
    return result;
  }


  RealMatrix
  Mortar::legendre(const unsigned int coordinate,
                   const std::vector<double> &points) const
  {
    return legendre_values(n_moments()[coordinate],
                           points,
                           from[coordinate],
                           to[coordinate]);
  }


  RealMatrix
  mortar_rows(const Mortar &mortar,
              const Tiling &given_tiling,
              const std::vector<double> &given_weights)
  {
    // Equal weights need only one sample on each tile.
    Tiling tiling = given_tiling;
    std::vector<double> weights = given_weights;
    if (std::adjacent_find(weights.begin(),
                           weights.end(),
                           std::not_equal_to<>()) == weights.end())
      {
        for (TileAxis &axis : tiling.axes)
          {
            TileAxis plain{{}, {}, 1};
            for (unsigned int tile = 0; tile <= axis.n_tiles(); ++tile)
              {
                plain.cuts.push_back(axis.edge(tile));
                plain.first_pieces.push_back(tile);
              }
            axis = std::move(plain);
          }
        const Triple n_tiles = tiling.n_tiles();
        weights.resize(product_of(n_tiles) / n_tiles[mortar.face / 2]);
      }

    if (mortar.n_coordinates == 1)
      {
        const RealMatrix moments =
          line_moments(mortar,
                       0,
                       tiling,
                       {weights.data(), weights.size(), 1, weights.size()});
        const std::size_t n = mortar.n_moments()[0];
        return product(mortar.rows_from_moments(),
                       Op::plain,
                       {moments.data, n, moments.rows / n, n});
      }

    // The cell's grids have the lower axis first, and the mortar may not.
    const unsigned int first = mortar.axes[0] < mortar.axes[1] ? 0 : 1;
    const std::size_t n_rows = tiling.axes[mortar.axes[first]].samples().size();
    const std::size_t n_columns = weights.size() / n_rows;
    const RealMatrix along_first = line_moments(
      mortar, first, tiling, {weights.data(), n_rows, n_columns, n_rows});
    const RealMatrix along_second =
      line_moments(mortar, 1 - first, tiling, identity<double>(n_columns));
    const RealMatrix all(along_first.rows, along_second.rows);
    multiply_small<double>(1, along_first, along_second, Op::transpose, 0, all);

    const Triple counts = mortar.n_moments();
    const Triple nodes{{tiling.n_nodes()[mortar.axes[first]],
                        tiling.n_nodes()[mortar.axes[1 - first]],
                        1}};
    const RealMatrix moments(product_of(counts), product_of(nodes));
    double *entry = moments.data;
    for_each_index(nodes, [&](const Triple &node) {
      for_each_index(counts, [&](const Triple &degrees) {
        *entry++ = all(degrees[first] + counts[first] * node[0],
                       degrees[1 - first] + counts[1 - first] * node[1]);
      });
    });
    return product(mortar.rows_from_moments(), Op::plain, moments);
  }


  RealMatrix
  unresolved_response(const Mortar &mortar, const Tiling &tiling)
  {
    // The depth to which a flux enters that changes faster than the nodes.
    double depth = 0;
    std::array<RealMatrix, 2> grams{{identity<double>(1), identity<double>(1)}};
    for (unsigned int c = 0; c < mortar.n_coordinates; ++c)
      {
        grams[c] = resolved_gram_matrix(mortar, c, tiling);
        depth =
          std::max(depth,
                   mortar.lengths[c] / tiling.axes[mortar.axes[c]].n_tiles() /
                     std::pow(tiling.degree + 1, 2));
      }

    const std::vector<Triple> degrees = degrees_of_modes(mortar);
    // About the ratio of ∂u/∂n to u.
    std::vector<double> impedances(degrees.size(), mortar.wave_number);
    for (std::size_t i = 0; i < degrees.size(); ++i)
      for (unsigned int c = 0; c < mortar.n_coordinates; ++c)
        impedances[i] =
          std::hypot(impedances[i],
                     2 * (degrees[i][c] + 0.5) / mortar.lengths[c]);
    RealMatrix response(degrees.size(), degrees.size());
    for (std::size_t j = 0; j < degrees.size(); ++j)
      for (std::size_t i = 0; i < degrees.size(); ++i)
        response(i, j) =
          depth * std::sqrt(impedances[i] * impedances[j]) *
          ((i == j ? 1 : 0) - grams[0](degrees[i][0], degrees[j][0]) *
                                grams[1](degrees[i][1], degrees[j][1]));
    return response;
  }
} // namespace dealpw::internal::face_modes
