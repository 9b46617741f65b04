// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_system_block_exchange_h
#define dealpw_solvers_system_block_exchange_h

#include <mpi.h>

#include <vector>

#include "algebra/block_matrix.h"
#include "solvers/system/blocks.h"

namespace dealpw::internal
{
  /** Copy the blocks that both layouts have. */
  void
  copy_common_blocks(const Layout &source_layout,
                     const ConstView &source,
                     const Layout &target_layout,
                     const View &target);


  /**
   * Copies values between distributed vectors and panels.
   *
   * A distributed vector stores each block once, on its home rank. A panel is a
   * local copy of a list of blocks from any ranks, such as those of one term or
   * one subdomain. For k vectors, it is a matrix with k columns. The panels
   * follow each other in memory, so consecutive panels of equal height form one
   * matrix, and one matrix product serves them all.
   */
  class BlockExchange
  {
  public:
    BlockExchange() = default;

    /**
     * The blocks whose home is this rank have indices below `n_home_blocks`.
     * `panels` lists the blocks of each local panel. Collective.
     */
    BlockExchange(MPI_Comm communicator,
                  std::size_t n_home_blocks,
                  const std::vector<std::vector<Block>> &panels);

    /**
     * The layout of the distributed vectors. Until widen_layout() is called,
     * they hold only the blocks that are in some panel on some rank.
     */
    const Layout &
    layout() const;

    /** Work on vectors in this layout, which may have more blocks. */
    void
    widen_layout(Layout wider);

    /** Uninitialized storage for all panels of k vectors. */
    Matrix
    make_panels(std::size_t k) const;

    /** `count` panels of equal height from `first` on, side by side. */
    View
    run(const Matrix &panels, std::size_t first, std::size_t count) const;

    /** Copy the values of `vectors` into all panels. Collective. */
    Matrix
    gather(const ConstView &vectors) const;

    /** The transpose of gather(): add all panels to `vectors`. Collective. */
    void
    scatter_add(const Matrix &panels, const View &vectors) const;

    /** scatter_add() into zero vectors. */
    Matrix
    sum(const Matrix &panels) const;

    std::size_t
    n_neighbor_ranks() const;

    std::size_t
    n_fetched_values() const;

  private:
    /** One block of a panel. `block` is its index on its home rank. */
    struct Piece
    {
      unsigned int panel;
      unsigned int row;
      unsigned int size;
      unsigned int block;
    };

    /** The pieces in the message to or from one rank, and their rows in all. */
    struct Route
    {
      unsigned int rank = 0;
      std::size_t size = 0;
      std::vector<Piece> pieces;
    };

    View
    in_panel(const Matrix &panels, const Piece &piece) const;

    template <typename Pack, typename Local, typename Unpack>
    void
    communicate(const std::vector<Route> &sent,
                const std::vector<Route> &received,
                std::size_t k,
                const Pack &pack,
                const Local &local_work,
                const Unpack &unpack) const;

    MPI_Comm communicator = MPI_COMM_SELF;
    Layout home_layout{0};
    std::vector<std::size_t> panel_starts{0};
    // The pieces of local panels whose home is here, those whose home is
    // another rank, and the blocks from here that are in panels of other ranks.
    std::vector<Piece> local_pieces;
    std::vector<Route> fetched;
    std::vector<Route> served;
  };
} // namespace dealpw::internal

#endif
