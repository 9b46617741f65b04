// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_precondition_diagonal_blocks_h
#define dealpw_precondition_diagonal_blocks_h

#include <dealpw/exceptions.h>
#include <dealpw/face_block_matrix.h>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace dealpw
{
  /**
   * The inverses of a matrix's diagonal blocks: one for each cell of an
   * FE_PlaneWave space, or for each face of a FaceModeSystem.
   *
   * With it, the steps of CG grow with the number of cells across the mesh, and
   * not with the unknowns of a cell. It needs almost no set-up and memory. So
   * it suits a few sources on cells that are several wavelengths wide, above
   * all in 3D. PreconditionAdaptiveBDDC is faster for small cells, many
   * sources, and rooms that lose little energy. docs/methods/solvers.md has the
   * details.
   *
   * @code
   * PreconditionDiagonalBlocks blocks;
   * blocks.initialize(system.matrix());
   * blocks.solve(u, rhs, 1e-4);
   * @endcode
   *
   * It also serves deal.II's SolverCG. Beware that the error is then 20 to 400
   * times the relative residual. solve() bounds the error itself, and for plane
   * waves it is many times as fast.
   *
   * All functions are collective. The object keeps a copy of the matrix, which
   * shares its terms. It uses MultithreadInfo::n_threads() threads, and must
   * itself be called from one thread at a time.
   */
  class PreconditionDiagonalBlocks
  {
  public:
    /** How far solve() has got. */
    struct Progress
    {
      /** The steps so far. */
      unsigned int iterations = 0;

      /** The bound on the relative error of one of the solutions. */
      double error = 1;

      /** A forecast. It is too low until the waves have crossed the mesh. */
      double iterations_left = 0;
    };

    /** The options. */
    struct AdditionalData
    {
      /**
       * solve() calls it every few steps, on all ranks together. It may end the
       * solve by throwing on all of them.
       */
      std::function<void(const Progress &)> watch;

      /**
       * SolveReport::lambda_min of a solve on the same cells. Give it with a
       * good initial guess, from which CG would take long to find that value
       * itself.
       */
      std::optional<double> lambda_min;
    };

    /**
     * Invert the blocks of a compressed matrix, in place of any earlier one.
     * Throws a SolverFailure if one is singular.
     */
    void
    initialize(const FaceBlockMatrix &matrix,
               const AdditionalData &additional_data = {});

    /**
     * Apply the preconditioner, to any kind of vector that
     * FaceBlockMatrix::vmult() takes.
     *
     * @param[out] dst The result. It must have its size already.
     * @param[in] src The residual.
     */
    template <typename Vector>
    void
    vmult(Vector &dst, const Vector &src) const
    {
      apply(internal::owned_entries(dst), internal::owned_entries(src));
    }

    /**
     * Run CG. Throws a SolverFailure if it does not converge.
     *
     * @param[in,out] solution The initial guess, or an empty vector for zero.
     *   After a SolverFailure it holds the last iterate.
     * @param[in] rhs The right side.
     * @param[in] tolerance The relative error that the iteration may leave.
     * From 3e-6 up, it works in single precision, and checks in double.
     * @param[in] max_iterations The greatest number of CG steps.
     * @return How the iteration went.
     */
    SolveReport
    solve(VectorType &solution,
          const VectorType &rhs,
          double tolerance = 1e-8,
          unsigned int max_iterations = 10000) const;

    /**
     * The same for several right sides. `solutions` is resized to one vector
     * for each of them. Those that it holds already are initial guesses.
     */
    std::vector<SolveReport>
    solve(std::vector<VectorType> &solutions,
          const std::vector<VectorType> &rhs,
          double tolerance = 1e-8,
          unsigned int max_iterations = 10000) const;

    /// @cond INTERNAL
    /** The floating-point operations of this rank's steps so far, for plane
     * waves. Not collective. */
    double
    flops() const;
    /// @endcond

  private:
    struct Implementation;

    const Implementation &
    initialized() const;

    void
    apply(const dealii::ArrayView<double> &dst,
          const dealii::ArrayView<const double> &src) const;

    std::shared_ptr<const Implementation> implementation;
  };
} // namespace dealpw

#endif
