// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/front_sum.h"
#include "algebra/lanes.h"

#ifdef DEALPW_HAS_LANES
#  include <immintrin.h>
#endif

namespace dealpw::internal
{
  namespace
  {
    template <typename Source, typename Entry>
    void
    add_by_runs(const MatrixView<Source> &source,
                const std::vector<unsigned int> &places,
                const MatrixView<Entry> &target)
    {
      if constexpr (n_parts<Source> <= n_parts<Entry>)
        {
          // The places mostly follow each other.
          thread_local std::vector<std::size_t> run_ends;
          run_ends.clear();
          for (std::size_t i = 1; i <= places.size(); ++i)
            if (i == places.size() || places[i] != places[i - 1] + 1)
              run_ends.push_back(i);

          auto first_run = run_ends.begin();
          for (std::size_t j = 0; j < source.columns; ++j)
            {
              first_run += *first_run == j ? 1 : 0;
              std::size_t i = j;
              for (auto end = first_run; end != run_ends.end(); i = *end++)
                {
                  const Source *const from = source.column(j) + i;
                  Entry *const to = target.column(places[j]) + places[i];
                  const std::size_t count = *end - i;
#pragma omp simd
                  for (std::size_t k = 0; k < count; ++k)
                    to[k] += from[k];
                }
            }
        }
    }


#ifdef DEALPW_HAS_LANES
    /** What a summand gives to one register of a column of the target. */
    struct Share
    {
      unsigned int first = 0;
      __mmask8 lanes = 0;
    };


    /** AVX-512 can spread consecutive numbers over chosen lanes, so each entry
     * of the target is written once. */
    [[gnu::target("avx512f,popcnt")]] void
    sum_by_eights(const std::array<const Summand *, 2> &summands,
                  const std::size_t parts,
                  const MatrixView<double> &target)
    {
      const std::size_t n_registers = (target.rows + 7) / 8;
      thread_local std::vector<std::array<Share, 2>> all_shares;
      all_shares.assign(n_registers, {});
      std::array<Share, 2> *const shares = all_shares.data();
      std::array<MatrixView<double>, 2> sources;
      for (std::size_t s = 0; s < 2; ++s)
        {
          sources[s] = std::visit([](const auto &a) { return parts_of(a); },
                                  summands[s]->entries);
          const unsigned int bits = summands[s]->entries.index() == 0 ? 1 : 3;
          for (const unsigned int place : summands[s]->places)
            shares[parts * place / 8][s].lanes |= bits << parts * place % 8;
          for (std::size_t r = 1; r < n_registers; ++r)
            shares[r][s].first = shares[r - 1][s].first +
                                 __builtin_popcount(shares[r - 1][s].lanes);
        }

      const auto last_lanes =
        static_cast<__mmask8>(0xFF >> (8 * n_registers - target.rows));
      std::array<std::size_t, 2> next{};
      for (std::size_t j = 0; j < target.columns; ++j)
        {
          std::array<const double *, 2> from{};
          for (std::size_t s = 0; s < 2; ++s)
            if (next[s] < sources[s].columns &&
                summands[s]->places[next[s]] == j)
              from[s] = sources[s].column(next[s]++);
          double *const to = target.column(j);
          auto lanes = static_cast<__mmask8>(0xFF << parts * j % 8);
          for (std::size_t r = parts * j / 8; r < n_registers; ++r)
            {
              __m512d sum = _mm512_setzero_pd();
#  pragma GCC unroll 2
              for (std::size_t s = 0; s < 2; ++s)
                if (from[s] != nullptr)
                  sum = _mm512_maskz_add_pd(
                    lanes,
                    sum,
                    _mm512_maskz_expandloadu_pd(shares[r][s].lanes,
                                                from[s] + shares[r][s].first));
              _mm512_mask_storeu_pd(to + 8 * r,
                                    r + 1 < n_registers ? 0xFF : last_lanes,
                                    sum);
              lanes = 0xFF;
            }
        }
    }
#endif
  } // namespace


  template <typename Entry>
  void
  sum_fronts(const Summand &first,
             const Summand &second,
             const MatrixView<Entry> &target)
  {
#ifdef DEALPW_HAS_LANES
    if (lanes_for(n_parts<Entry> * target.rows) == 8)
      return sum_by_eights({{&first, &second}},
                           n_parts<Entry>,
                           parts_of(target));
#endif
    set_zero(target);
    for (const Summand *const summand : {&first, &second})
      std::visit(
        [&](const auto &source) {
          add_by_runs(source, summand->places, target);
        },
        summand->entries);
  }


  template void
  sum_fronts(const Summand &, const Summand &, const MatrixView<double> &);
  template void
  sum_fronts(const Summand &, const Summand &, const View &);
} // namespace dealpw::internal
