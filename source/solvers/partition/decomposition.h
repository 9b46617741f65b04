// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_partition_decomposition_h
#define dealpw_solvers_partition_decomposition_h

#include <vector>

#include "solvers/partition/subdomain_map.h"

namespace dealpw::internal
{
  /** The implementation of Subdomains: which subdomains own each block. */
  struct Decomposition
  {
    using Owners = std::vector<unsigned int>;

    /** The subdomains that own all of these local or ghost blocks. */
    Owners
    common_owners(const std::vector<Block> &blocks) const;

    /**
     * Split each term equally among the common owners of its blocks, and add
     * the `transfers`.
     */
    std::vector<Share>
    share_out(const std::vector<Term> &terms) const;

    SubdomainMap map;

    /**
     * The part of each block, by BlockGraph::user_indices. The parts have the
     * numbers that they were given, which may have gaps.
     */
    std::vector<unsigned int> parts;

    /** This rank's blocks and ghosts, sorted, each with its sorted owners. */
    std::vector<std::pair<Block, Owners>> owners;
    std::size_t n_owned_blocks = 0;

    /**
     * Extra shares whose weights sum to zero. They change how a term is split
     * among the subdomains, and leave the whole matrix as it is.
     */
    std::vector<Share> transfers;

    /** The blocks along a side of a subdomain, for the default threshold. */
    double blocks_across = 1;
  };


  /**
   * From the part of each owned block. All decompose functions are collective.
   */
  Decomposition
  decompose_by_parts(const BlockGraph &graph,
                     const std::vector<unsigned int> &parts);

  /**
   * Whether the blocks fill a lattice with N(n + 1) - 1 of them along each
   * axis, for N = counts[axis] and some n ≥ 1. That is the layout of Peng, Wang
   * and Shu: n rows inside each subdomain, and one shared row between two.
   */
  bool
  fits_papers_layout(const BlockGraph &graph, const LatticeCounts &counts);

  /** Cut the bounding box into boxes, numbered with x fastest. */
  Decomposition
  decompose_into_boxes(const BlockGraph &graph,
                       const LatticeCounts &counts,
                       bool use_papers_layout);

  /**
   * Subdomains with about `side` blocks along each side: boxes on a lattice,
   * and otherwise parts from METIS.
   */
  Decomposition
  decompose_by_size(const BlockGraph &graph, double side);

  /** Subdomains of the size that is fastest if each term has two blocks. */
  Decomposition
  decompose_automatically(const BlockGraph &graph);
} // namespace dealpw::internal

#endif
