#ifndef dealpw_partition_subdomain_map_h
#define dealpw_partition_subdomain_map_h

#include <vector>

#include "partition/cell_graph.h"

namespace dealpw::internal
{
  /** The box of item i when n items are cut into `n_boxes`. */
  unsigned int
  box_of(unsigned int i, unsigned int n, unsigned int n_boxes);

  /** Where all subdomains of one level are. Every rank has this: 28 bytes each.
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
  };
} // namespace dealpw::internal

#endif
