#ifndef dealpw_helmholtz_system_h
#define dealpw_helmholtz_system_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>

#include <dealpw/boundary_condition.h>
#include <dealpw/excitation.h>
#include <dealpw/face_block_matrix.h>

#include <map>
#include <memory>

namespace dealpw
{
  namespace internal
  {
    template <int dim>
    class Form;
  }

  /**
   * The weighted plane-wave least-squares system: u minimizes
   *
   *     Σ_interior faces ∫ α|[u]|² + β|[∂u/∂n]|²  +  Σ_boundary faces ∫ β|Bu -
   * g|²
   *
   * over the FE_PlaneWave space, with α = 1/h + |κ|, β = α/|κ|² and the
   * boundary operator B. Where the density jumps, the flux is (∂u/∂n)/ρ.
   *
   * @code
   * const HelmholtzSystem<2> system(dof_handler, {{0,
   * {BoundaryCondition::sound_soft}}}); Excitation<2> excitation;
   * excitation.point_sources = {{Point<2>(0.3, 0.4)}};
   * const VectorType rhs = system.rhs(excitation);
   * @endcode
   *
   * The DoFHandler must use an FE_PlaneWave and stay unchanged while the system
   * lives; the mapping is copied. All functions that compute are collective.
   */
  template <int dim>
  class HelmholtzSystem
  {
  public:
    /** Assemble the matrix on straight-sided cells. */
    explicit HelmholtzSystem(const dealii::DoFHandler<dim> &dof_handler,
                             const BoundaryConditions &conditions = {});

    /** Assemble the matrix on the cells as `mapping` shapes them. */
    HelmholtzSystem(const dealii::Mapping<dim> &mapping,
                    const dealii::DoFHandler<dim> &dof_handler,
                    const BoundaryConditions &conditions = {});

    /** The matrix. */
    const FaceBlockMatrix &
    matrix() const;

    /** Assemble the right side of an excitation. */
    VectorType
    rhs(const Excitation<dim> &excitation) const;

    /// @cond INTERNAL
    const internal::Form<dim> &
    form() const;
    /// @endcond

  private:
    std::shared_ptr<const internal::Form<dim>> shared_form;
    FaceBlockMatrix system_matrix;
  };
} // namespace dealpw

#endif
