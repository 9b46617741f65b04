// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_system_matrix_data_h
#define dealpw_system_matrix_data_h

#include <memory>
#include <string>
#include <vector>

#include "system/block_exchange.h"
#include "system/dof_map.h"

namespace dealpw::internal
{
  /** The implementation of FaceBlockMatrix: a sum of terms. */
  struct MatrixData
  {
    /** Set up `exchange` for matrix-vector products. Collective. */
    void
    compress();

    /** Throws unless compress() followed the last change. */
    void
    check_compressed() const;

    /** Multiply each panel of `exchange` by the matrix of its term. */
    Matrix
    apply_terms(const Matrix &panels) const;

    std::shared_ptr<const DofMap> dofs;

    /** This rank's terms. */
    std::vector<Term> terms;

    /**
     * One panel for each term. Terms that share a matrix have consecutive
     * panels, so that one matrix product applies them all.
     */
    BlockExchange exchange;
    std::vector<unsigned int> term_of_panel;
    bool is_compressed = false;

    /**
     * For add(): the pairs (deal.II's index, its position in DofMap::indices),
     * sorted.
     */
    std::vector<std::pair<DofMap::Index, std::size_t>> places;

    /** What was wrong with the first term that add() refused. */
    std::string first_error;
  };
} // namespace dealpw::internal

#endif
