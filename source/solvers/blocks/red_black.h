// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_blocks_red_black_h
#define dealpw_solvers_blocks_red_black_h

#include "algebra/segmented_matrix.h"
#include "solvers/blocks/couplings.h"
#include "solvers/blocks/diagonal_blocks.h"
#include "solvers/krylov/conjugate_gradients.h"

namespace dealpw::internal
{
  /**
   * The system with its red blocks eliminated, in single or double precision:
   *
   *   (A_bb - A_br D_r⁻¹ A_rb) x_b = f_b - A_br D_r⁻¹ f_r.
   *
   * With the preconditioner D_b⁻¹, a step of CG on it costs as much as one on
   * the whole system, and does as much as two.
   */
  template <typename Real>
  class RedBlack
  {
  public:
    /** Keeps a reference to the couplings. */
    RedBlack(const MatrixData &matrix,
             const Couplings &couplings,
             const DiagonalBlocks &diagonal);

    /**
     * x += A⁻¹ rhs. CG sees the matrix divided by `unit`, and each right side
     * divided by its entry of `sizes`. Collective.
     */
    std::vector<SolveReport>
    add_solution(const ConstView &rhs,
                 const std::vector<double> &sizes,
                 const View &x,
                 const IterationSettings &settings,
                 const StoppingRule &rule) const;

    /** Of one step for one right side, on this rank. */
    double
    flops() const;

    /** The matrix is divided by this, so that it fits single precision. */
    const double unit;

  private:
    using Vectors = Dense<Real>;
    using ConstVectors = ConstViewOf<Real>;

    /** One matrix times the slot `from` of a color, added to the slot `to`. */
    struct Product
    {
      unsigned int matrix;
      unsigned int to;
      unsigned int from;
      Couplings::Color color;
    };

    /** The products for a few slots, sorted by their matrix. */
    using Chunk = std::vector<Product>;

    /** A map into the blocks of one color. */
    struct Map
    {
      std::size_t n_slots = 0;
      std::size_t chunk_size = 1;
      std::vector<Chunk> chunks;
    };

    /** The vectors of one color, with their ghosts. */
    struct Operand
    {
      ConstVectors owned;
      Vectors ghosts;
    };

    Operand
    with_ghosts(Couplings::Color color, const ConstVectors &vectors) const;

    /** The map of both colors' vectors, plus `start` unless that is empty. */
    Vectors
    apply(const Map &map,
          const Operand &red,
          const Operand &black,
          const ConstVectors &start = {}) const;

    MPI_Comm communicator;
    const Couplings &couplings;
    Segments<Real> segments;
    std::vector<SegmentedMatrix<Real>> matrices;

    /** A_rb, -D_r⁻¹, [A_br A_bb] and D_b⁻¹. */
    Map to_red;
    Map red_inverse;
    Map to_black;
    Map black_inverse;
  };
} // namespace dealpw::internal

#endif
