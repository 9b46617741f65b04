// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_partition_block_graph_h
#define dealpw_solvers_partition_block_graph_h

#include <array>
#include <vector>

#include "algebra/graph.h"
#include "base/geometry.h"
#include "parallel/messages.h"
#include "solvers/system/blocks.h"

namespace dealpw::internal
{
  /** A count for each axis. In 2D the last is 1. */
  using LatticeCounts = std::array<unsigned int, 3>;

  /**
   * One rank's part of a graph whose vertices are blocks with positions. It has
   * the blocks that this rank owns, and their neighbors on other ranks, which
   * are called ghosts.
   */
  struct BlockGraph
  {
    std::size_t
    n_owned() const
    {
      return positions.size();
    }

    /**
     * `lists` has one list for each owned block. Append the list of each ghost,
     * from the rank that owns it. Collective.
     */
    template <typename List>
    void
    append_ghosts(std::vector<List> &lists) const
    {
      MessagesByRank questions;
      for (std::size_t i = n_owned(); i < blocks.size(); ++i)
        questions[blocks[i].rank].write(blocks[i].index);
      MessagesByRank answers;
      for (auto &[rank, message] : deliver(communicator, std::move(questions)))
        while (message.has_more())
          answers[rank].write_list(
            lists[message.template read<unsigned int>()]);
      answers = deliver(communicator, std::move(answers));
      for (std::size_t i = n_owned(); i < blocks.size(); ++i)
        lists.push_back(answers.at(blocks[i].rank).template read_list<List>());
    }

    MPI_Comm communicator = MPI_COMM_SELF;
    unsigned int dimension = 0;
    double n_global_blocks = 0;

    /** The owned blocks, then the ghosts. */
    std::vector<Block> blocks;

    // For each owned block: its position, and its neighbors in `blocks`.
    std::vector<Position> positions;
    Graph neighbors;

    /**
     * For each owned block, the index below `n_user_indices` by which the user
     * knows it. Decomposition::parts is in this order.
     */
    std::vector<unsigned int> user_indices;
    std::size_t n_user_indices = 0;

    /** The bounding box of the whole domain. */
    Position lower{};
    Position upper{};

    /**
     * Whether the blocks fill equal boxes of a lattice, and how many such boxes
     * fit along each side of the bounding box. Some boxes may be empty.
     */
    bool is_lattice = false;
    LatticeCounts lattice{{1, 1, 1}};
  };


  /**
   * The part of each owned block, from METIS. A large graph is first bisected
   * by coordinates into pieces, so that no rank must hold all of it. The result
   * does not depend on the number of ranks. Collective.
   */
  std::vector<unsigned int>
  partition_blocks(const BlockGraph &graph,
                   unsigned int n_parts,
                   double most_blocks_in_piece = 32768);
} // namespace dealpw::internal

#endif
