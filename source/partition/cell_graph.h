#ifndef dealpw_partition_cell_graph_h
#define dealpw_partition_cell_graph_h

#include <array>
#include <vector>

#include "algebra/graph.h"
#include "base/geometry.h"
#include "parallel/messages.h"
#include "system/block_exchange.h"

namespace dealpw::internal
{
  /** Unused counts are one. */
  using LatticeCounts = std::array<unsigned int, 3>;

  /** What partitioning needs of a rank's share of the mesh. */
  struct CellGraph
  {
    std::size_t
    n_owned() const
    {
      return centers.size();
    }

    /** Extend lists, one for each owned cell, by those of the ghosts.
     * Collective. */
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
    double n_global_cells = 0;

    /** The locally owned cells, then the ghosts. */
    std::vector<Block> blocks;

    // For each locally owned cell:
    std::vector<Position> centers;
    std::vector<unsigned int> active_indices;
    Graph neighbors;

    std::size_t n_active_cells = 0;

    /** The bounding box of the whole mesh. */
    Position lower{};
    Position upper{};

    /** If all cells are equal boxes: how many fit along the bounding box. */
    bool is_lattice = false;
    LatticeCounts lattice{{1, 1, 1}};
  };


  /**
   * METIS's part for each locally owned cell. A large mesh is first bisected by
   * coordinates, so that no rank sees more than a piece of the graph. The
   * result does not depend on the ranks. Collective.
   */
  std::vector<unsigned int>
  partition_cells(const CellGraph &graph,
                  unsigned int n_parts,
                  double most_cells_in_piece = 32768);
} // namespace dealpw::internal

#endif
