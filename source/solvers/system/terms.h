// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_system_terms_h
#define dealpw_solvers_system_terms_h

#include <map>
#include <type_traits>
#include <unordered_map>
#include <vector>

#include "parallel/threads.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::internal
{
  /** Each entry a + ib becomes the block [a -b; b a]. */
  RealMatrix
  real_form(const ConstView &matrix);


  /**
   * Send shares to the ranks that they are listed under. Those that shared a
   * matrix still do on arrival. Collective.
   */
  std::vector<Share>
  deliver_shares(MPI_Comm communicator,
                 std::map<unsigned int, std::vector<Share>> outgoing);


  /**
   * make(t) for each term t, on all threads. It is called once for all terms
   * that share a matrix.
   */
  template <typename Make>
  auto
  map_terms(const MatrixData &matrix, const Make &make)
  {
    std::unordered_map<const void *, std::size_t> seen;
    std::vector<std::size_t> firsts(matrix.terms.size());
    for (std::size_t t = 0; t < firsts.size(); ++t)
      firsts[t] = seen.try_emplace(matrix.matrix_address(t), t).first->second;

    std::vector<std::invoke_result_t<Make, std::size_t>> results(firsts.size());
    parallel_for(firsts.size(), [&](const std::size_t t) {
      if (firsts[t] == t)
        results[t] = make(t);
    });
    for (std::size_t t = 0; t < firsts.size(); ++t)
      if (firsts[t] != t)
        results[t] = results[firsts[t]];
    return results;
  }
} // namespace dealpw::internal

#endif
