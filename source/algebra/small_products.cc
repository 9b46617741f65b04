// SPDX-License-Identifier: LGPL-2.1-or-later

#include <array>
#include <cstring>

#include "algebra/lanes.h"
#include "algebra/small_products.h"

namespace dealpw::internal
{
  namespace
  {
    /** c = alpha · a b or c += alpha · a b, on the parts_of() real or complex
     * matrices. */
    template <std::size_t parts>
    struct Product
    {
      /**
       * The block of c from (row, column) on, of `height` registers by
       * `n_columns`. Nothing is added to its first `n_skipped` rows.
       */
      template <typename Lanes, std::size_t height, std::size_t n_columns>
      [[gnu::always_inline]] void
      add_block(const std::size_t row,
                const std::size_t column,
                const std::size_t n_skipped) const
      {
        constexpr std::size_t width = n_lanes<Lanes>;
        std::array<std::array<Lanes, height>, n_columns * parts> sums{};
        const double *from_a = a.data + row;
        const double *from_b = b + column * j_step;
        for (std::size_t k = 0; k < a.columns;
             ++k, from_a += a.stride, from_b += k_step)
          {
            std::array<Lanes, height> left{};
#pragma GCC unroll 4
            for (std::size_t i = 0; i < height; ++i)
              std::memcpy(&left[i], from_a + i * width, sizeof(Lanes));
#pragma GCC unroll 8
            for (std::size_t j = 0; j < n_columns * parts; ++j)
#pragma GCC unroll 4
              for (std::size_t i = 0; i < height; ++i)
                sums[j][i] += left[i] * from_b[j / parts * j_step + j % parts];
          }

        Lanes rows = {};
#pragma GCC unroll 8
        for (std::size_t lane = 0; lane < width; ++lane)
          rows[lane] = static_cast<double>(lane);
        const Lanes factor = Lanes{} + alpha;
        const Lanes first_factor =
          rows < static_cast<double>(is_added ? n_skipped : 0) ? Lanes{} :
                                                                 factor;
        const bool adds = is_added;
        const std::size_t stride = c.stride;
        double *target = c.column(column) + row;
#pragma GCC unroll 8
        for (std::size_t j = 0; j < n_columns; ++j, target += stride)
#pragma GCC unroll 4
          for (std::size_t i = 0; i < height; ++i)
            {
              Lanes sum = sums[j * parts][i];
              if constexpr (parts == 2)
                {
                  multiply_by_i(sums[2 * j + 1][i]);
                  sum += sums[2 * j + 1][i];
                }
              Lanes old = {};
              if (adds)
                std::memcpy(&old, target + i * width, sizeof(Lanes));
              old += (i == 0 ? first_factor : factor) * sum;
              std::memcpy(target + i * width, &old, sizeof(Lanes));
            }
      }

      /** The last block overlaps the one before, so that it is whole. */
      template <typename Lanes, std::size_t n_columns>
      [[gnu::always_inline]] void
      add_columns(const std::size_t column) const
      {
        constexpr std::size_t width = n_lanes<Lanes>;
        std::size_t row =
          column > n_whole_columns ? parts * (column - n_whole_columns) : 0;
        while (row < c.rows)
          {
            std::size_t height = (c.rows - row + width - 1) / width;
            height = height == 4 ? 2 : std::min<std::size_t>(height, 3);
            height -= height * width > c.rows ? 1 : 0;
            const std::size_t start = std::min(row, c.rows - height * width);
            if (height == 3)
              add_block<Lanes, 3, n_columns>(start, column, row - start);
            else if (height == 2)
              add_block<Lanes, 2, n_columns>(start, column, row - start);
            else
              add_block<Lanes, 1, n_columns>(start, column, row - start);
            row = start + height * width;
          }
      }

      /** AVX-512 has twice the registers of AVX2. */
      template <typename Lanes, std::size_t n_columns = n_lanes<Lanes> / parts>
      [[gnu::always_inline]] void
      run(std::size_t column = 0) const
      {
        for (; column + n_columns <= c.columns; column += n_columns)
          add_columns<Lanes, n_columns>(column);
        if constexpr (n_columns > 1)
          run<Lanes, n_columns / 2>(column);
      }

      double alpha;
      bool is_added;
      MatrixView<const double> a;
      MatrixView<double> c;

      /** The entry (k, j) of b is at b + k · k_step + j · j_step. */
      const double *b;
      std::size_t k_step;
      std::size_t j_step;

      /** Each column after these starts one row further down. */
      std::size_t n_whole_columns;
    };


    /** The kernel reads all of a for each few columns of c, so a must stay in
     * the cache. */
    constexpr std::size_t most_doubles = 50000;


    /** Returns false if it is better left to BLAS. */
    template <typename Entry>
    bool
    multiply_by_lanes(const double alpha,
                      const ConstViewOf<Entry> &a,
                      const ConstViewOf<Entry> &b,
                      const bool is_plain,
                      const bool is_added,
                      const bool is_lower,
                      const MatrixView<Entry> &c)
    {
      constexpr std::size_t parts = n_parts<Entry>;
      const std::size_t lanes = lanes_for(parts * c.rows);
      const bool is_large = parts * a.rows * a.columns > most_doubles;
      if (lanes < (is_large ? 8 : 4))
        return false;

      count_products<Entry>(1,
                            c.rows - (is_lower ? c.columns / 2 : 0),
                            c.columns,
                            a.columns);
      const std::size_t k_step = parts * (is_plain ? 1 : b.stride);
      const std::size_t j_step = parts * (is_plain ? b.stride : 1);
      const auto multiply_block = [&](const ConstViewOf<Entry> &block,
                                      const std::size_t row,
                                      const std::size_t k) {
        const Product<parts> product{
          alpha,
          is_added || k > 0,
          parts_of(block),
          parts_of(c.block(row,
                           0,
                           block.rows,
                           is_lower ? std::min(c.columns, row + block.rows) :
                                      c.columns)),
          parts_of(b).data + k * k_step,
          k_step,
          j_step,
          is_lower ? row : c.columns};
        run_by_lanes(lanes, product);
      };
      if (!is_large)
        {
          multiply_block(a, 0, 0);
          return true;
        }

      // The last block of rows takes the rest, so that it fills a register.
      const std::size_t n_slices = (a.columns + 127) / 128;
      const std::size_t depth = (a.columns + n_slices - 1) / n_slices;
      const std::size_t height = most_doubles / depth / 24 * 24 / parts;
      const Dense<Entry> packed(c.columns > 32 ? height + 8 : 0, depth);
      for (std::size_t k = 0; k < a.columns; k += depth)
        for (std::size_t row = 0, rows = 0; row < a.rows; row += rows)
          {
            rows = a.rows - row < height + 8 ? a.rows - row : height;
            const ConstViewOf<Entry> block =
              a.block(row, k, rows, std::min(depth, a.columns - k));
            if (packed.rows == 0)
              multiply_block(block, row, k);
            else
              {
                copy(block, packed.block(0, 0, rows, block.columns));
                multiply_block(packed.block(0, 0, rows, block.columns), row, k);
              }
          }
      return true;
    }
  } // namespace


  template <typename Entry>
  void
  multiply_small(const double alpha,
                 const ConstViewOf<Entry> &a,
                 const ConstViewOf<Entry> &b,
                 const Op op_b,
                 const double beta,
                 const MatrixView<Entry> &c)
  {
    assert(op_b != Op::adjoint && (beta == 0 || beta == 1));
    if (!multiply_by_lanes(alpha, a, b, op_b == Op::plain, beta == 1, false, c))
      multiply<Entry>(alpha, a, Op::plain, b, op_b, beta, c);
  }


  void
  multiply_vectors(const AnyMatrix &a, const View &x, const View &y)
  {
    if (const auto *const real = std::get_if<RealMatrix>(&a))
      {
        const RealMatrix parts(y.rows, 2 * y.columns);
        multiply_small<double>(
          1, *real, VectorsWithEntry<double>(x), Op::plain, 0, parts);
        join_vectors(1, parts, y);
      }
    else
      multiply_small<Complex>(1, std::get<Matrix>(a), x, Op::plain, 0, y);
  }


  template <typename Entry>
  void
  subtract_lower(const ConstViewOf<Entry> &a,
                 const ConstViewOf<Entry> &b,
                 const MatrixView<Entry> &c)
  {
    if (multiply_by_lanes(-1, a, b, false, true, true, c))
      return;
    if (c.columns <= 24)
      return multiply<Entry>(-1, a, Op::plain, b, Op::transpose, 1, c);

    const std::size_t half = c.columns / 16 * 8;
    const std::size_t below = c.rows - half;
    multiply_small(-1,
                   a.row_range(half, below),
                   b.row_range(0, half),
                   Op::transpose,
                   1,
                   c.block(half, 0, below, half));
    subtract_lower(a.row_range(0, half),
                   b.row_range(0, half),
                   c.square(0, half));
    subtract_lower(a.row_range(half, below),
                   b.row_range(half, c.columns - half),
                   c.block(half, half, below, c.columns - half));
  }


  template void
  multiply_small<double>(double,
                         const ConstViewOf<double> &,
                         const ConstViewOf<double> &,
                         Op,
                         double,
                         const MatrixView<double> &);
  template void
  multiply_small<Complex>(
    double, const ConstView &, const ConstView &, Op, double, const View &);
  template void
  subtract_lower<double>(const ConstViewOf<double> &,
                         const ConstViewOf<double> &,
                         const MatrixView<double> &);
  template void
  subtract_lower<Complex>(const ConstView &, const ConstView &, const View &);
} // namespace dealpw::internal
