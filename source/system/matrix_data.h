#ifndef dealpw_system_matrix_data_h
#define dealpw_system_matrix_data_h

#include <memory>
#include <string>
#include <vector>

#include "system/block_exchange.h"
#include "system/dof_map.h"

namespace dealpw::internal
{
  /** What is behind a FaceBlockMatrix. */
  struct MatrixData
  {
    /** Prepare the products. Collective. */
    void
    compress();

    /** Throws unless compress() followed the last change. */
    void
    check_compressed() const;

    /** For panels from `exchange`, each term times its own panel. */
    Matrix
    apply_terms(const Matrix &panels) const;

    std::shared_ptr<const DofMap> dofs;

    /** This rank's terms. */
    std::vector<Term> terms;

    /** A panel for each term; those of one matrix are neighbors. */
    BlockExchange exchange;
    std::vector<unsigned int> term_of_panel;
    bool is_compressed = false;

    /** For add(): (index, its place in DofMap::indices), sorted. */
    std::vector<std::pair<DofMap::Index, std::size_t>> places;

    /** What was wrong with the first term that add() refused. */
    std::string complaint;
  };
} // namespace dealpw::internal

#endif
