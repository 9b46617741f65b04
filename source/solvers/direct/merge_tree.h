// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_direct_merge_tree_h
#define dealpw_solvers_direct_merge_tree_h

#include <functional>
#include <vector>

#include "solvers/direct/condensation.h"

namespace dealpw::internal
{
  /**
   * The factorization LDLᵀ of a sum of symmetric matrices, where each block of
   * unknowns is in two of them. Neighboring sums are merged in pairs, and each
   * merge eliminates the blocks that the two share. It stays real while they
   * are.
   *
   * Tiny pivots are raised, so that the result is a preconditioner.
   */
  class MergeTree
  {
  public:
    /**
     * `blocks` lists the blocks of each matrix, and `matrix_of` gives its lower
     * triangle, on any thread. Block i has the rows from starts[i] on.
     */
    MergeTree(const std::vector<std::vector<unsigned int>> &blocks,
              std::vector<std::size_t> starts,
              const std::function<AnyMatrix(std::size_t)> &matrix_of);

    /** Multiply x by the inverse. */
    void
    solve(const View &x) const;

  private:
    struct Node
    {
      /** Two nodes, or for a leaf the number of its matrix. */
      std::vector<std::size_t> children;

      /** The blocks that it eliminates, and those that it leaves. */
      std::vector<unsigned int> pivots;
      std::vector<unsigned int> border;

      Condensation factor;
    };

    /** Add the node of these matrices after its descendants. */
    std::size_t
    add_node(const std::vector<std::vector<unsigned int>> &blocks,
             const std::vector<unsigned int> &members,
             unsigned int depth);

    /** The Schur complement of a node, from those of its children. */
    template <typename Entry>
    AnyMatrix
    merge(Node &node, std::vector<AnyMatrix> &complements) const;

    std::size_t
    size_of(const std::vector<unsigned int> &blocks) const;

    std::vector<std::size_t> starts;
    std::vector<Node> nodes;
    std::vector<std::vector<std::size_t>> merges_by_depth;
  };
} // namespace dealpw::internal

#endif
