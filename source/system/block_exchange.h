#ifndef dealpw_system_block_exchange_h
#define dealpw_system_block_exchange_h

#include <mpi.h>

#include <vector>

#include "algebra/block_matrix.h"
#include "system/blocks.h"

namespace dealpw::internal
{
  /** Copy the blocks that both layouts have. */
  void
  copy_common_blocks(const Layout &source_layout,
                     const ConstView &source,
                     const Layout &target_layout,
                     const View &target);


  /**
   * Moves values between a distributed vector, which has each block at its
   * home, and panels: lists of blocks that this rank works on. For k vectors, a
   * panel is a matrix with k columns, and the panels follow each other in
   * memory. So a run of panels of equal height is one matrix, ready for gemm.
   */
  class BlockExchange
  {
  public:
    BlockExchange() = default;

    /** `n_homes` bounds the indices of this rank's blocks. Collective. */
    BlockExchange(MPI_Comm communicator,
                  std::size_t n_homes,
                  const std::vector<std::vector<Block>> &panels);

    /** The vector's layout: at first, the blocks in any rank's panels. */
    const Layout &
    layout() const;

    /** From now on, work on vectors that have further blocks. */
    void
    spread_over(Layout wider);

    /** Room for all panels of k vectors. */
    Matrix
    make_panels(std::size_t k) const;

    /** Panels `first` to `first + count` side by side. */
    View
    run(const Matrix &panels, std::size_t first, std::size_t count) const;

    /** Fetch all panels. Collective. */
    Matrix
    gather(const ConstView &vectors) const;

    /** The transpose: add all panels to `vectors`. Collective. */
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
    /** Rows of a panel; `block` is their index at their home. */
    struct Piece
    {
      unsigned int panel;
      unsigned int row;
      unsigned int size;
      unsigned int block;
    };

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
    std::vector<Piece> local_pieces;
    std::vector<Route> fetched;
    std::vector<Route> served;
  };
} // namespace dealpw::internal

#endif
