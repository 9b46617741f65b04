// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_system_small_least_squares_h
#define dealpw_solvers_system_small_least_squares_h

#include <mpi.h>

#include <map>
#include <mutex>
#include <vector>

#include "solvers/system/blocks.h"

namespace dealpw::internal
{
  /**
   * min |Ax - b|² + λ²|x|² over a few blocks of unknowns. Any rank may add
   * rows, and one solves the sparse normal equations.
   */
  class SmallLeastSquares
  {
  public:
    struct Solution
    {
      std::map<Block, std::vector<Complex>> blocks;

      /** |Ax - b|. */
      double residual = 0;
    };

    /** `sizes` are the unknowns of each block, and the same on all ranks. */
    SmallLeastSquares(MPI_Comm communicator,
                      unsigned int solving_rank,
                      std::map<Block, std::size_t> sizes);

    /**
     * Add rows of [A b]. `rows` has the columns of A for these blocks, and then
     * b. Several threads may call this at once. Each call has its own `order`,
     * in which the rows are summed, so that every run rounds alike.
     */
    void
    add_rows(std::size_t order,
             const std::vector<Block> &blocks,
             const ConstView &rows);

    /**
     * Solve with λ = `least_damping`, and again with λ = 0.03 |Ax - b| if that
     * is more than twice as large. The second solve avoids a large x that
     * reduces the residual only a little. Collective.
     */
    Solution
    solve(double least_damping) const;

  private:
    MPI_Comm communicator;
    unsigned int solving_rank;
    std::map<Block, std::size_t> sizes;

    /** [A b]ᴴ[A b] for each call of add_rows(), by the numbers of its blocks
     * and its order. */
    std::map<std::pair<std::vector<unsigned int>, std::size_t>, Matrix>
      products;
    std::mutex mutex;
  };
} // namespace dealpw::internal

#endif
