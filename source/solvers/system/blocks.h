// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_system_blocks_h
#define dealpw_solvers_system_blocks_h

#include <tuple>
#include <vector>

#include "algebra/hermitian_matrix.h"

namespace dealpw::internal
{
  /**
   * A group of complex unknowns that a solver never splits. Its home is the
   * rank that stores its values, and that rank and an index on it identify the
   * block. On a coarser level, a block stands for several finer ones, and takes
   * the rank and index of the first.
   */
  struct Block
  {
    unsigned int rank = 0;
    unsigned int index = 0;
    unsigned int size = 0;

    bool
    operator<(const Block &other) const
    {
      return std::tie(rank, index) < std::tie(other.rank, other.index);
    }
  };


  /**
   * A Hermitian positive semidefinite matrix A_t on the unknowns of a few
   * blocks, which may be on any ranks. The matrix of the system is
   *
   *   A = Σ_t R_tᵀ A_t R_t,
   *
   * where R_t picks these unknowns, block by block in the order of `blocks`.
   * Blocks and terms are all that a solver knows of a discretization.
   */
  struct Term
  {
    SharedHermitian matrix;
    std::vector<Block> blocks;
  };


  /**
   * The part `weight` · A_t of a term that goes to one subdomain. The weights
   * of a term sum to 1.
   */
  struct Share
  {
    unsigned int subdomain = 0;
    double weight = 1;
    Term term;
  };


  /**
   * Block i of this rank has the rows from layout[i] up to layout[i + 1] of a
   * vector. A block that the vector lacks has no rows.
   */
  using Layout = std::vector<std::size_t>;
} // namespace dealpw::internal

#endif
