// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_phase_clock_h
#define dealpw_solvers_bddc_phase_clock_h

#include <dealpw/bddc_statistics.h>

#include <chrono>
#include <mutex>
#include <vector>

#include "algebra/blas.h"

namespace dealpw::internal
{
  /** Sums the time and operations of each phase of set-up. Thread-safe. */
  class PhaseClock
  {
  public:
    enum Phase
    {
      schur_complements,
      edge_flexibilities,
      eigenproblems,
      local_corrections,
      direct_factorization
    };

    template <typename Work>
    void
    measure(const Phase phase, const Work &work)
    {
      const auto start = std::chrono::steady_clock::now();
      const double flops_before = flop_count();
      work();
      const std::chrono::duration<double> elapsed =
        std::chrono::steady_clock::now() - start;

      const std::lock_guard lock(mutex);
      totals[phase].seconds += elapsed.count();
      totals[phase].flops += flop_count() - flops_before;
    }

    std::vector<BDDCStatistics::Phase> totals{{"Schur complements"},
                                              {"edge flexibilities"},
                                              {"eigenproblems"},
                                              {"local corrections"},
                                              {"coarsest factorization"}};

  private:
    std::mutex mutex;
  };
} // namespace dealpw::internal

#endif
