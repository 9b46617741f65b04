#ifndef dealpw_partition_decomposition_h
#define dealpw_partition_decomposition_h

#include <vector>

#include "partition/subdomain_map.h"

namespace dealpw::internal
{
  /** What is behind Subdomains. */
  struct Decomposition
  {
    using Owners = std::vector<unsigned int>;

    /** The subdomains that hold all of these locally owned or ghost cells. */
    Owners
    common_owners(const std::vector<Block> &blocks) const;

    /** Split terms over this rank's and its ghost cells among the subdomains.
     */
    std::vector<Share>
    share_out(const std::vector<Term> &terms) const;

    SubdomainMap map;

    /** By active cell index, in the numbers that the user sees. */
    std::vector<unsigned int> parts;

    /** The locally owned and ghost cells, sorted, with their sorted owners. */
    std::vector<std::pair<Block, Owners>> owners;
    std::size_t n_owned_cells = 0;

    /** Shares that sum to zero, and move energy from one subdomain to another.
     */
    std::vector<Share> transfers;

    /** How many cells a subdomain is across, for the default threshold. */
    double cells_across = 1;
  };


  /** From a part for each locally owned cell. Collective, like those below. */
  Decomposition
  decompose_by_parts(const CellGraph &graph,
                     const std::vector<unsigned int> &parts);

  /** Whether a full lattice has n whole cells between shared rows, for these
   * counts. */
  bool
  fits_papers_layout(const CellGraph &graph, const LatticeCounts &counts);

  /** The boxes are numbered with x fastest. */
  Decomposition
  decompose_into_boxes(const CellGraph &graph,
                       const LatticeCounts &counts,
                       bool use_papers_layout);

  Decomposition
  decompose_for_speed(const CellGraph &graph);
} // namespace dealpw::internal

#endif
