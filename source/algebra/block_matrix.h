// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_block_matrix_h
#define dealpw_algebra_block_matrix_h

#include <algorithm>
#include <vector>

#include "algebra/hermitian_matrix.h"

namespace dealpw::internal
{
  /**
   * A sparse Hermitian matrix on one rank, as a sum of terms over blocks of
   * unknowns. The interior blocks come first, then those of the interface.
   */
  struct BlockMatrix
  {
    struct Term
    {
      SharedHermitian matrix;
      double weight = 1;
      std::vector<unsigned int> blocks;
    };

    std::vector<unsigned int> sizes;
    unsigned int n_interior = 0;
    std::vector<Term> terms;

    bool
    is_real() const
    {
      return std::all_of(terms.begin(), terms.end(), [](const Term &term) {
        return term.matrix->is_real();
      });
    }

    /**
     * The first row of each block. The interior and the interface are each
     * numbered from zero.
     */
    std::vector<std::size_t>
    offsets() const
    {
      std::vector<std::size_t> result(sizes.size(), 0);
      for (std::size_t block = 1; block < sizes.size(); ++block)
        if (block != n_interior)
          result[block] = result[block - 1] + sizes[block - 1];
      return result;
    }

    /**
     * Add each block (row, column) of each term to the view that
     * `target(row, column)` returns. An empty view skips that block.
     */
    template <typename Target>
    void
    assemble(const Target &target) const
    {
      for (const Term &term : terms)
        {
          std::size_t first_column = 0;
          for (const unsigned int column : term.blocks)
            {
              std::size_t first_row = 0;
              for (const unsigned int row : term.blocks)
                {
                  if (const auto view = target(row, column);
                      view.data != nullptr)
                    term.matrix->add_block_to(term.weight,
                                              first_row,
                                              first_column,
                                              view);
                  first_row += sizes[row];
                }
              first_column += sizes[column];
            }
        }
    }
  };
} // namespace dealpw::internal

#endif
