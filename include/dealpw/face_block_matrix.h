// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_face_block_matrix_h
#define dealpw_face_block_matrix_h

#include <deal.II/base/array_view.h>
#include <deal.II/base/mpi.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <dealpw/exceptions.h>

#include <memory>
#include <vector>

/// @cond INTERNAL
namespace dealii
{
  template <int, int>
  class DoFHandler;

#ifndef DEALPW_WITHOUT_EPETRA
  namespace TrilinosWrappers
  {
    class SparseMatrix;
  }
#endif
} // namespace dealii
/// @endcond

namespace dealpw
{
  /** The vector that the library hands out. */
  using VectorType = dealii::LinearAlgebra::distributed::Vector<double>;

  /// @cond INTERNAL
  namespace internal
  {
    struct MatrixData;

    template <typename Vector>
    auto
    owned_entries(Vector &vector)
    {
      return dealii::make_array_view(vector.begin(), vector.end());
    }
  } // namespace internal
  /// @endcond


  /**
   * A Hermitian matrix over an FE_PlaneWave space, stored as a sum of terms:
   * @f[
   *   A = \sum_t R_t^T A_t R_t .
   * @f]
   * Here @f$R_t@f$ selects the unknowns of one cell, or of the two cells of a
   * face, and @f$A_t@f$ is complex and positive semidefinite.
   * PreconditionAdaptiveBDDC needs the terms, to give each subdomain its own
   * share of them. To deal.II's solvers, the matrix is a real, symmetric,
   * positive definite operator.
   *
   * HelmholtzSystem fills one. For a form of your own, as in step-2:
   * @code
   * FaceBlockMatrix matrix(dof_handler);
   * // For each face, on one rank only:
   * matrix.add(face_values.get_interface_dof_indices(), face_matrix);
   * // After the last face:
   * matrix.compress();
   * @endcode
   *
   * The matrix keeps no reference to the DoFHandler. Copies share their terms,
   * so it is cheap to copy a system's matrix and add to the copy.
   *
   * @note On a hanging face of a curved mesh, FEInterfaceValues gives the two
   * sides different quadrature points, so that even a smooth wave has a jump.
   * HelmholtzSystem avoids this, and a loop of your own must too: evaluate the
   * shape functions of both cells at the points of the finer one.
   */
  class FaceBlockMatrix
  {
  public:
    /** A matrix without terms. Collective. */
    template <int dim>
    explicit FaceBlockMatrix(const dealii::DoFHandler<dim, dim> &dof_handler);

    /**
     * Add a term @f$A_t@f$. If it is not as described here, compress() throws
     * an Error.
     *
     * @param dof_indices Those of one locally owned or ghost cell, or of two
     *   that share a face, in any order.
     * @param term The real matrix of a positive semidefinite Hermitian form,
     *   such as @f$\int B\varphi_i \cdot B\varphi_j@f$ for a complex-linear
     *   operator @f$B@f$, where the dot sums over both components.
     */
    void
    add(const std::vector<dealii::types::global_dof_index> &dof_indices,
        const dealii::FullMatrix<double> &term);

    /** Finish adding. Collective. */
    void
    compress();

    /**
     * Multiply by the matrix. `Vector` is VectorType,
     * TrilinosWrappers::MPI::Vector without ghost entries, or, on one rank,
     * deal.II's serial Vector. Collective.
     *
     * @param[out] dst The product. It must have its size already.
     * @param[in] src The vector to multiply.
     */
    template <typename Vector>
    void
    vmult(Vector &dst, const Vector &src) const
    {
      apply(internal::owned_entries(dst), internal::owned_entries(src));
    }

    /** Make `vector` a zero vector with this rank's unknowns. Collective. */
    void
    initialize_dof_vector(VectorType &vector) const;

#ifndef DEALPW_WITHOUT_EPETRA
    /** Assemble the real matrix, with its sparsity pattern. Collective. */
    void
    copy_to(dealii::TrilinosWrappers::SparseMatrix &matrix) const;
#endif

    /** The number of real rows: twice the complex unknowns. */
    dealii::types::global_dof_index
    m() const;

    /** The same as m(). */
    dealii::types::global_dof_index
    n() const;

    /// @cond INTERNAL
    explicit FaceBlockMatrix(std::shared_ptr<internal::MatrixData> data);

    const internal::MatrixData &
    data() const;

    internal::MatrixData &
    data_for_writing();
    /// @endcond

  private:
    void
    apply(const dealii::ArrayView<double> &dst,
          const dealii::ArrayView<const double> &src) const;

    std::shared_ptr<internal::MatrixData> shared_data;
  };
} // namespace dealpw

#endif
