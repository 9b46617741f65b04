// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_system_dof_map_h
#define dealpw_solvers_system_dof_map_h

#include <deal.II/base/array_view.h>
#include <deal.II/base/index_set.h>

#include <functional>
#include <memory>
#include <vector>

#include "algebra/pair_rotation.h"
#include "solvers/system/blocks.h"

namespace dealpw::internal
{
  /**
   * Converts between a deal.II vector of real unknowns and the solvers' complex
   * vector, which lists this rank's blocks in order. A discretization may give
   * a block another basis for the solvers, in which more of its terms are real.
   */
  struct DofMap
  {
    using Index = dealii::types::global_dof_index;

    /** The position of a block in `blocks`. */
    std::size_t
    place_of(const Block &block) const;

    /** deal.II's indices for a block: two for each complex unknown. */
    const Index *
    indices_of(const Block &block) const;

    /** Fill one column from the locally owned entries of a deal.II vector. */
    void
    read(const dealii::ArrayView<const double> &vector,
         const View &column) const;

    /** The inverse of read(). Destroys the column. */
    void
    write(const View &column, const dealii::ArrayView<double> &vector) const;

    /**
     * Change a matrix A over these blocks from deal.II's basis to the solvers':
     * A = VAVᴴ for Op::plain, and A = VᴴAV for Op::adjoint.
     */
    void
    rotate(const std::vector<Block> &list, Op op, const View &matrix) const;

    /** dst = map(src), for a map of complex vectors. Collective. */
    void
    transform(const dealii::ArrayView<const double> &src,
              const dealii::ArrayView<double> &dst,
              const std::function<Matrix(const ConstView &)> &map) const;

    /** Throws unless the vector has this rank's unknowns. Not collective. */
    void
    check_size(std::size_t vector_size) const;

    /** The complex unknowns of this rank. */
    std::size_t
    n_owned() const;

    MPI_Comm communicator = MPI_COMM_SELF;

    /** The size of every block; zero if their sizes differ. */
    unsigned int block_size = 0;

    dealii::IndexSet owned_dofs;

    /**
     * For each owned block, a key for sorting that does not depend on how the
     * blocks are distributed over the ranks.
     */
    std::vector<double> sort_keys;

    /**
     * The owned blocks and their neighbors, sorted; and deal.II's indices of
     * their unknowns, block after block.
     */
    std::vector<Block> blocks;
    std::vector<Index> indices;

    /** If `block_size` is zero: where each block starts in `indices`. */
    std::vector<std::size_t> starts;

    /**
     * For each owned real unknown in the order of the blocks, its local index
     * in a deal.II vector. Empty if the two orders agree.
     */
    std::vector<unsigned int> positions;

    /** The change of basis V for each of `blocks`; empty if none has one. */
    std::vector<std::shared_ptr<const PairRotation>> rotations;

    /** Where the owned blocks start among `blocks`. */
    std::size_t first_owned = 0;

  private:
    void
    rotate_owned(Op op, const View &column) const;
  };
} // namespace dealpw::internal

#endif
