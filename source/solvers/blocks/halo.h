// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_blocks_halo_h
#define dealpw_solvers_blocks_halo_h

#include <mpi.h>

#include <map>

#include "solvers/system/blocks.h"

namespace dealpw::internal
{
  /** Fetches the values of some blocks from other ranks, called ghosts. */
  class Halo
  {
  public:
    Halo() = default;

    /**
     * `ghosts` must be sorted. `slots` says for each block of this rank where
     * it is in the vectors, if another rank asks for it. Collective.
     */
    Halo(MPI_Comm communicator,
         const std::vector<Block> &ghosts,
         const std::vector<unsigned int> &slots);

    /** The ghosts' rows, from vectors with `stride` rows for each slot.
     * Collective. */
    template <typename Real>
    Dense<Real>
    fetch(const ConstViewOf<Real> &vectors, std::size_t stride) const;

  private:
    MPI_Comm communicator = MPI_COMM_SELF;
    std::size_t n_ghosts = 0;

    /** By rank: the number of its ghosts here, and the slots that it wants. */
    std::map<unsigned int, std::size_t> counts;
    std::map<unsigned int, std::vector<unsigned int>> wanted;
  };
} // namespace dealpw::internal

#endif
