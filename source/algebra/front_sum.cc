// SPDX-License-Identifier: LGPL-2.1-or-later

#include "algebra/front_sum.h"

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
  } // namespace


  template <typename Entry>
  void
  sum_fronts(const Summand &first,
             const Summand &second,
             const MatrixView<Entry> &target)
  {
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
