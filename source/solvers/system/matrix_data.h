// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_system_matrix_data_h
#define dealpw_solvers_system_matrix_data_h

#include <memory>
#include <string>
#include <vector>

#include "algebra/real_or_complex.h"
#include "solvers/system/block_exchange.h"
#include "solvers/system/dof_map.h"

namespace dealpw::internal
{
  /**
   * A term |(I + iN)⁻¹(a - Nq)|² with a symmetric N. The first half of each
   * block holds a, and the second holds q times the block's sign. Each block is
   * in two such terms, with opposite signs.
   */
  struct FluxResponse
  {
    AnyMatrix matrix;
    std::vector<double> signs;
  };


  /** A term's matrix as a product of factors that are cheaper to apply. */
  class FactoredMatrix
  {
  public:
    virtual ~FactoredMatrix() = default;

    /** y = A x. */
    virtual void
    apply(const View &x, const View &y) const = 0;

    /** The entries of A. */
    virtual SharedHermitian
    expanded() const = 0;

    /** Those on the diagonal block of each of the term's blocks. */
    virtual std::vector<AnyMatrix>
    diagonal_blocks() const = 0;

    /** Throws a SolverFailure if N is infinite. */
    virtual FluxResponse
    flux_response() const = 0;
  };


  /** The implementation of FaceBlockMatrix: a sum of terms. */
  struct MatrixData
  {
    /** Set up `exchange` for matrix-vector products. Collective. */
    void
    compress();

    /** Throws unless compress() followed the last change. */
    void
    check_compressed() const;

    /** Ax. Collective. */
    Matrix
    apply(const ConstView &x) const;

    /** Multiply each panel of `exchange` by the matrix of its term. */
    Matrix
    apply_terms(const Matrix &panels) const;

    /** Equal for terms that share a matrix. */
    const void *
    matrix_address(std::size_t term) const;

    /** The terms, each with the entries of its matrix. */
    std::vector<Term>
    expanded_terms() const;

    std::shared_ptr<const DofMap> dofs;

    /** This rank's terms. */
    std::vector<Term> terms;

    /** Empty, or the matrix of each term, in place of Term::matrix. */
    std::vector<std::shared_ptr<const FactoredMatrix>> factored;

    /**
     * Whether the sum of the terms of a region has a large exact kernel, and
     * not just small eigenvalues.
     */
    bool has_large_kernels = false;

    /**
     * Each block consists of this many segments of equal size, and many of the
     * terms' entries between two segments are exactly zero.
     */
    unsigned int n_segments = 1;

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
