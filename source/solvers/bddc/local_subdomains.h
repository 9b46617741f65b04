// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_local_subdomains_h
#define dealpw_solvers_bddc_local_subdomains_h

#include <vector>

#include "solvers/system/block_exchange.h"

namespace dealpw::internal
{
  /** A matrix split among subdomains, as one rank knows it. */
  struct SplitMatrix
  {
    MPI_Comm communicator = MPI_COMM_SELF;

    /** Each share is on exactly one rank, not necessarily its subdomain's. */
    std::vector<Share> shares;

    /** The rank of every subdomain. */
    std::vector<unsigned int> ranks;

    /**
     * A sort key for each block whose home is this rank. Subdomains order their
     * blocks by it. If translation preserves that order, subdomains that are
     * translates of each other get equal matrices.
     */
    std::vector<double> sort_keys;
  };


  /** All blocks that have the same two or more subdomains as owners. */
  struct Glob
  {
    std::vector<unsigned int> owners;
    std::vector<Block> blocks;
    std::size_t size = 0;

    /** All unknowns of a vertex are primal. Any other glob is an edge F_k. */
    bool is_vertex = false;
  };


  struct LocalSubdomain
  {
    unsigned int number = 0;
    std::vector<Block> interior;

    /** The vertices, then the edges. */
    std::vector<Glob> globs;

    /** The paper's a_r, over the interior blocks and then those of the globs.
     */
    BlockMatrix matrix;
  };


  /**
   * Send each share to its subdomain's rank, and find the globs: a block
   * belongs to the subdomains whose shares touch it. Collective.
   *
   * @param vertex_owners Globs with so many owners or more are vertices.
   * @param merge_equal_terms Whether to look for equal matrices among the
   * terms.
   */
  std::vector<LocalSubdomain>
  make_local_subdomains(SplitMatrix split,
                        std::size_t vertex_owners,
                        bool merge_equal_terms);
} // namespace dealpw::internal

#endif
