#ifndef dealpw_system_blocks_h
#define dealpw_system_blocks_h

#include <tuple>
#include <vector>

#include "algebra/hermitian_matrix.h"

namespace dealpw::internal
{
  /**
   * A group of complex unknowns that a solver never splits. It is named by its
   * home: the rank that stores its values, and an index on that rank. A block
   * of a coarser level has the home of the first block that it stands for.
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
   * A Hermitian semidefinite matrix over blocks of any ranks. The system's
   * matrix is a sum of terms. Discretizations write blocks and terms, and
   * solvers read nothing else of them.
   */
  struct Term
  {
    SharedHermitian matrix;
    std::vector<Block> blocks;
  };


  /** A subdomain's part of a term. The weights of one term sum to 1. */
  struct Share
  {
    unsigned int subdomain = 0;
    double weight = 1;
    Term term;
  };


  /** Where each of this rank's blocks starts in a vector, and where the last
   * ends. */
  using Layout = std::vector<std::size_t>;
} // namespace dealpw::internal

#endif
