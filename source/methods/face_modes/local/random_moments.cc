// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <map>

#include "base/random_bits.h"
#include "methods/face_modes/local/random_moments.h"
#include "methods/face_modes/tuning.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    /** Further tiles repeat these, with a random sign on each row. */
    constexpr std::size_t n_patterns = 16;

    /** Of the point_rows(). The rest are of the two degrees below. */
    constexpr unsigned int n_of_top_degree = 6;


    double
    sign_from(const std::uint64_t bits, const unsigned int place)
    {
      return 2 * static_cast<double>(bits >> place & 1) - 1;
    }


    std::uint64_t
    bits_of(const std::size_t pattern, const Triple &degrees)
    {
      constexpr Triple most_shapes{
        {greatest_degree + 1, greatest_degree + 1, greatest_degree + 1}};
      return random_bits(pattern * product_of(most_shapes) +
                         flat_index(degrees, most_shapes));
    }


    unsigned int
    below_top(const Tiling &tiling, const Triple &degrees)
    {
      return tiling.degree - *std::max_element(degrees.begin(), degrees.end());
    }


    /** From rows for the Legendre polynomials to rows for the shape functions.
     */
    RealMatrix
    on_shapes(const Tiling &tiling, const RealMatrix &rows)
    {
      const RealMatrix to_shapes =
        adjoint_of(Shapes::of_degree(tiling.degree).values);
      return adjoint_of(
        contract(std::vector<ConstRealView>(tiling.dimension, to_shapes),
                 rows.data,
                 rows.rows));
    }


    RealMatrix
    make_pattern(const Tiling &tiling, const std::size_t pattern)
    {
      const RealMatrix signs(random_moments::count,
                             product_of(tiling.n_shapes()));
      double *sign = signs.data;
      for_each_index(tiling.n_shapes(), [&](const Triple &degrees) {
        const std::uint64_t bits = bits_of(pattern, degrees);
        for (unsigned int row = 0; row < random_moments::count; ++row)
          *sign++ =
            row < random_moments::n_whole || (row - random_moments::n_whole) /
                                                 random_moments::n_per_degree ==
                                               below_top(tiling, degrees) ?
              sign_from(bits, row) :
              0;
      });
      return on_shapes(tiling, signs);
    }


    /** Each polynomial is in one row, so the squares of the rows add up. Those
     * of low total degree have the largest coefficients, and get different
     * rows. */
    RealMatrix
    make_point_pattern(const Tiling &tiling)
    {
      std::multimap<unsigned int, Triple> by_total;
      for_each_index(tiling.n_shapes(), [&](const Triple &degrees) {
        if (below_top(tiling, degrees) <= 2)
          by_total.emplace(degrees[0] + degrees[1] + degrees[2], degrees);
      });
      const RealMatrix signs =
        zeros<double>(n_point_rows, product_of(tiling.n_shapes()));
      unsigned int n_top = 0;
      unsigned int n_below = 0;
      for (const auto &[total, degrees] : by_total)
        {
          const unsigned int row =
            below_top(tiling, degrees) == 0 ?
              n_top++ % n_of_top_degree :
              n_of_top_degree +
                n_below++ % (n_point_rows - 1 - n_of_top_degree);
          signs(1 + row, flat_index(degrees, tiling.n_shapes())) =
            sign_from(bits_of(0, degrees), 0);
        }
      return on_shapes(tiling, signs);
    }


    /** That of the points comes after those of the cells. */
    const RealMatrix &
    pattern_of(const Tiling &tiling, const std::size_t number)
    {
      thread_local std::map<std::array<unsigned int, 2>,
                            std::array<RealMatrix, n_patterns + 1>>
        known;
      RealMatrix &pattern = known[{{tiling.dimension, tiling.degree}}][number];
      if (pattern.rows == 0)
        pattern = number < n_patterns ? make_pattern(tiling, number) :
                                        make_point_pattern(tiling);
      return pattern;
    }
  } // namespace


  TileRandomMoments::TileRandomMoments(const Tiling &tiling, const Triple &tile)
  {
    // All tiles count as equally large.
    const Triple n_tiles = tiling.n_tiles();
    const std::size_t number = flat_index(tile, n_tiles);
    const double size = 1 / std::sqrt(product_of(n_tiles));
    const std::uint64_t bits =
      number < n_patterns ? ~std::uint64_t{0} : random_bits(~number);
    pattern = pattern_of(tiling, number % n_patterns);
    for (unsigned int row = 0; row < random_moments::count; ++row)
      factors[row] = size * sign_from(bits, row);
  }


  TileRows
  point_rows(const Tiling &tiling,
             const Position &point,
             const unsigned int count)
  {
    TileRows result{
      {}, copy_of(pattern_of(tiling, n_patterns).row_range(0, count))};
    std::array<RealMatrix, 3> shapes;
    for (unsigned int a = 0; a < tiling.dimension; ++a)
      {
        result.tile[a] = tiling.axes[a].tile_at(point[a]);
        shapes[a] = tiling.shapes(a, result.tile[a], {point[a]});
      }
    std::size_t column = 0;
    for_each_index(tiling.n_shapes(), [&](const Triple &i) {
      double &value = result.rows(0, column++) = 1;
      for (unsigned int a = 0; a < tiling.dimension; ++a)
        value *= shapes[a](i[a], 0);
    });
    return result;
  }


  double
  point_error(const Tiling &tiling,
              const Position &point,
              const Complex *const values)
  {
    // A Legendre polynomial is largest at the ends.
    double product = 1;
    for (unsigned int a = 0; a < tiling.dimension; ++a)
      {
        const TileAxis &axis = tiling.axes[a];
        const unsigned int tile = axis.tile_at(point[a]);
        const double t = (point[a] - axis.edge(tile)) /
                         (axis.edge(tile + 1) - axis.edge(tile));
        product *=
          4 * std::abs(t * (1 - t)) + 1. / (4 * tiling.degree * tiling.degree);
      }
    const double peak = 1 / std::sqrt(std::sqrt(product));

    double top = 0;
    double below = 0;
    for (unsigned int row = 1; row < n_point_rows; ++row)
      (row <= n_of_top_degree ? top : below) += std::norm(values[row]);

    // Where the degrees fall off fast, the error is that of the whole field.
    return top > 0 ? peak * std::sqrt(top) *
                       std::min(1., sizing_tuning::point_decay * top / below) :
                     0;
  }
} // namespace dealpw::internal::face_modes
