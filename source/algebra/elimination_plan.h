// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_elimination_plan_h
#define dealpw_algebra_elimination_plan_h

#include <vector>

#include "algebra/graph.h"

namespace dealpw::internal
{
  /** Blocks that are eliminated together, as one dense panel. */
  struct Supernode
  {
    /** The blocks of its rows, in the order of elimination. */
    std::vector<unsigned int> blocks;

    /** The first `n_pivots` of `blocks` are its columns too. */
    unsigned int n_pivots = 0;
  };

  /**
   * The symbolic Cholesky factorization of the first `n_interior` blocks of a
   * matrix with this block graph. The other blocks stay last, in their order.
   */
  std::vector<Supernode>
  plan_elimination(const Graph &graph,
                   const std::vector<unsigned int> &sizes,
                   unsigned int n_interior);
} // namespace dealpw::internal

#endif
