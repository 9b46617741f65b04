#ifndef dealpw_assembly_matrix_data_h
#define dealpw_assembly_matrix_data_h

#include <deal.II/base/array_view.h>
#include <deal.II/base/index_set.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "algebra/pair_rotation.h"
#include "parallel/block_exchange.h"

namespace dealpw::internal
{
  /** Between deal.II's real unknowns and complex vectors, which are in the
   * order of the cells and in their bases ψ. */
  struct DofMap
  {
    using Index = dealii::types::global_dof_index;

    /** Of a locally owned or ghost cell, among `blocks`. */
    std::size_t
    place_of(const Block &block) const;

    /** The 2p indices of a locally owned or ghost cell. */
    const Index *
    indices_of(const Block &block) const;

    /** Fill one column from the locally owned entries of a deal.II vector. */
    void
    read(const dealii::ArrayView<const double> &vector,
         const View &column) const;

    /** The way back. Destroys the column. */
    void
    write(const View &column, const dealii::ArrayView<double> &vector) const;

    /** VAVᴴ takes a matrix over these cells from the shape functions to ψ, and
     * the adjoint takes it back. */
    void
    rotate(const std::vector<Block> &cells, Op op, const View &matrix) const;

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
    unsigned int block_size = 0;
    dealii::IndexSet owned_dofs;

    /** For each locally owned cell. */
    std::vector<double> sort_keys;

    /** The locally owned and ghost cells, sorted, and their indices. */
    std::vector<Block> blocks;
    std::vector<Index> indices;

    /** Where a vector keeps each owned unknown; empty if that is in order. */
    std::vector<unsigned int> positions;

    /** The WaveBasis::rotation V for each of `blocks`; empty if there is none.
     */
    std::vector<std::shared_ptr<const PairRotation>> rotations;

    /** Where the locally owned cells start among `blocks`. */
    std::size_t first_owned = 0;

  private:
    void
    rotate_owned(Op op, const View &column) const;
  };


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
