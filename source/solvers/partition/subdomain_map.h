// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_partition_subdomain_map_h
#define dealpw_solvers_partition_subdomain_map_h

#include <vector>

#include "solvers/partition/block_graph.h"

namespace dealpw::internal
{
  /** Cut a row of n items into `n_boxes` boxes, and return that of item i. */
  unsigned int
  box_of(unsigned int i, unsigned int n, unsigned int n_boxes);

  /**
   * The rank and position of every subdomain of one level. Each rank stores all
   * of it, which takes 28 bytes for each subdomain.
   */
  struct SubdomainMap
  {
    std::size_t
    size() const;

    /**
     * The next level, with about `ratio` subdomains along each side of a new
     * one. `parents` is set to the new subdomain of each old one.
     */
    SubdomainMap
    agglomerated(double ratio, std::vector<unsigned int> &parents) const;

    unsigned int dimension = 0;
    std::vector<unsigned int> ranks;

    /** Centers; for boxes, their indices along each axis. */
    std::vector<Position> positions;
    bool are_boxes = false;

    /** Whether all of the interface is to be primal, which makes BDDC exact. */
    bool has_primal_interface = false;
  };
} // namespace dealpw::internal

#endif
