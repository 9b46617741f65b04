// SPDX-License-Identifier: LGPL-2.1-or-later

#include <array>
#include <cstring>

#include "algebra/small_products.h"

namespace dealpw::internal
{
  namespace
  {
    /** c += alpha · a b, on the parts_of() real or complex matrices. */
    struct Product
    {
      double alpha;
      MatrixView<const double> a;
      MatrixView<double> c;

      /** The entry (k, j) of b is at b + k · k_step + j · j_step. */
      const double *b;
      std::size_t k_step;
      std::size_t j_step;
    };


    /**
     * The block of c from (row, column) on, of `height` registers by
     * `n_columns`. Its first `n_skipped` rows are left alone.
     */
    template <typename Lanes,
              std::size_t height,
              std::size_t n_columns,
              std::size_t parts>
    [[gnu::always_inline]] inline void
    add_block(const Product &p,
              const std::size_t row,
              const std::size_t column,
              const std::size_t n_skipped)
    {
      constexpr std::size_t width = sizeof(Lanes) / sizeof(double);
      std::array<std::array<Lanes, height>, n_columns * parts> sums{};
      std::array<Lanes, height> left{};
      const double *a = p.a.data + row;
      const double *b = p.b + column * p.j_step;
      for (std::size_t k = 0; k < p.a.columns;
           ++k, a += p.a.stride, b += p.k_step)
        {
#pragma GCC unroll 4
          for (std::size_t i = 0; i < height; ++i)
            std::memcpy(&left[i], a + i * width, sizeof(Lanes));
#pragma GCC unroll 8
          for (std::size_t j = 0; j < n_columns * parts; ++j)
#pragma GCC unroll 4
            for (std::size_t i = 0; i < height; ++i)
              sums[j][i] += left[i] * b[j / parts * p.j_step + j % parts];
        }

#pragma GCC unroll 8
      for (std::size_t j = 0; j < n_columns; ++j)
#pragma GCC unroll 4
        for (std::size_t i = 0; i < height; ++i)
          {
            Lanes sum = sums[j * parts][i];
            if constexpr (parts == 2)
              {
                Lanes times_i = {};
#pragma GCC unroll 8
                for (std::size_t lane = 0; lane < width; ++lane)
                  times_i[lane] = sums[2 * j + 1][i][lane ^ 1];
                Lanes signs = {};
                for (std::size_t lane = 0; lane < width; ++lane)
                  signs[lane] = lane % 2 == 0 ? -1 : 1;
                sum += signs * times_i;
              }
            Lanes factors = {};
            for (std::size_t lane = 0; lane < width; ++lane)
              factors[lane] = i * width + lane < n_skipped ? 0 : p.alpha;
            double *const target = p.c.column(column + j) + row + i * width;
            Lanes old;
            std::memcpy(&old, target, sizeof(Lanes));
            old += factors * sum;
            std::memcpy(target, &old, sizeof(Lanes));
          }
    }


    /** The last block overlaps the one before, so that it is whole. */
    template <typename Lanes, std::size_t n_columns, std::size_t parts>
    [[gnu::always_inline]] inline void
    add_columns(const Product &p, const std::size_t column)
    {
      constexpr std::size_t width = sizeof(Lanes) / sizeof(double);
      std::size_t row = 0;
      for (; row + 3 * width <= p.c.rows; row += 3 * width)
        add_block<Lanes, 3, n_columns, parts>(p, row, column, 0);
      if (row + width < p.c.rows && 2 * width <= p.c.rows)
        {
          const std::size_t start = std::min(row, p.c.rows - 2 * width);
          add_block<Lanes, 2, n_columns, parts>(p, start, column, row - start);
          row = start + 2 * width;
        }
      for (; row < p.c.rows; row += width)
        {
          const std::size_t start = std::min(row, p.c.rows - width);
          add_block<Lanes, 1, n_columns, parts>(p, start, column, row - start);
        }
    }


    template <typename Lanes, std::size_t parts>
    [[gnu::always_inline]] inline void
    add_product(const Product &p)
    {
      constexpr std::size_t n_columns = 4 / parts;
      std::size_t column = 0;
      for (; column + n_columns <= p.c.columns; column += n_columns)
        add_columns<Lanes, n_columns, parts>(p, column);
      for (; column < p.c.columns; ++column)
        add_columns<Lanes, 1, parts>(p, column);
    }


#if defined(__x86_64__) && defined(__GNUC__)
    template <std::size_t parts>
    [[gnu::target("avx512f,fma")]] void
    add_by_eights(const Product &p)
    {
      add_product<double __attribute__((vector_size(64))), parts>(p);
    }


    template <std::size_t parts>
    [[gnu::target("avx2,fma")]] void
    add_by_fours(const Product &p)
    {
      add_product<double __attribute__((vector_size(32))), parts>(p);
    }


    /** Null if there is none for so few real rows. */
    template <std::size_t parts>
    auto *
    kernel_for(const std::size_t rows)
    {
      if (rows >= 8 && __builtin_cpu_supports("avx512f"))
        return add_by_eights<parts>;
      return rows >= 4 && __builtin_cpu_supports("avx2") &&
                 __builtin_cpu_supports("fma") ?
               add_by_fours<parts> :
               nullptr;
    }
#else
    template <std::size_t parts>
    auto
    kernel_for(std::size_t /*rows*/) -> void (*)(const Product &)
    {
      return nullptr;
    }
#endif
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
    // The kernel reads all of a for each few columns of c.
    constexpr std::size_t most_bytes = 400000;
    constexpr std::size_t parts = n_parts<Entry>;
    auto *const kernel = kernel_for<parts>(parts * c.rows);
    if (kernel == nullptr || a.rows * a.columns * sizeof(Entry) > most_bytes)
      return multiply<Entry>(alpha, a, Op::plain, b, op_b, beta, c);

    assert(op_b != Op::adjoint && (beta == 0 || beta == 1));
    count_products<Entry>(1, c.rows, c.columns, a.columns);
    if (beta == 0)
      set_zero(c);
    const bool is_plain = op_b == Op::plain;
    kernel({alpha,
            parts_of(a),
            parts_of(c),
            parts_of(b).data,
            parts * (is_plain ? 1 : b.stride),
            parts * (is_plain ? b.stride : 1)});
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
} // namespace dealpw::internal
