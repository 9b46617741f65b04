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

  namespace TrilinosWrappers
  {
    class SparseMatrix;
  }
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
   * A Hermitian matrix over an FE_PlaneWave space, kept as a sum of complex
   * positive semidefinite terms, each over one cell or the two cells of a face.
   * PreconditionAdaptiveBDDC needs it in this unassembled form. To deal.II's
   * solvers it is a real, symmetric, positive definite operator.
   *
   * HelmholtzSystem fills one. For a form of your own:
   * @code
   * FaceBlockMatrix matrix(dof_handler);
   * // for each face, on one rank only:
   * matrix.add(fe_interface_values.get_interface_dof_indices(), face_matrix);
   * matrix.compress();
   * @endcode
   *
   * The matrix keeps no reference to the DoFHandler. Copies share their terms,
   * so it is cheap to copy a system's matrix and add to the copy.
   */
  class FaceBlockMatrix
  {
  public:
    /** A matrix without terms. Collective. */
    template <int dim>
    explicit FaceBlockMatrix(const dealii::DoFHandler<dim, dim> &dof_handler);

    /**
     * Add a term. `dof_indices` are those of one locally owned or ghost cell,
     * or of two that share a face, in any order. `term` is the real matrix of a
     * Hermitian form, such as ∫ Bφ_i · Bφ_j over both components for a
     * complex-linear B. compress() reports a term that is not of this kind.
     */
    void
    add(const std::vector<dealii::types::global_dof_index> &dof_indices,
        const dealii::FullMatrix<double> &term);

    /** Finish adding. Collective. */
    void
    compress();

    /**
     * dst = A src, for VectorType, TrilinosWrappers::MPI::Vector without ghost
     * entries, or Vector<double> on one rank. Collective.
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

    /** Assemble the real matrix, with its sparsity pattern. Collective. */
    void
    copy_to(dealii::TrilinosWrappers::SparseMatrix &matrix) const;

    /** The number of real rows: twice the complex unknowns. */
    dealii::types::global_dof_index
    m() const;

    /** The same as m(). */
    dealii::types::global_dof_index
    n() const;

    /// @cond INTERNAL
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
