// SPDX-License-Identifier: LGPL-2.1-or-later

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
   * The least-squares discretization of the Helmholtz equation with plane
   * waves. The functions of an FE_PlaneWave space solve the equation on each
   * cell. Among them, the solution minimizes the jumps @f$[\cdot]@f$ between
   * cells and the residuals of the boundary conditions @f$Bu = g@f$:
   * @f[
   *   J(u) = \sum_{F \text{ interior}} \int_F
   *     \alpha \, |[u]|^2
   *     + \beta \left| \left[
   *       \frac{\bar\rho}{\rho} \, \partial_n u \right] \right|^2
   *   + \sum_{F \text{ boundary}} \int_F w \, |Bu - g|^2 .
   * @f]
   * The weights are
   * @f[
   *   \alpha = \frac{1}{h} + \bar\kappa, \qquad
   *   \beta = \frac{\alpha}{\bar\kappa^2},
   * @f]
   * where @f$\bar\kappa@f$ is the mean of @f$|\kappa|@f$ over the cells of the
   * face, @f$\bar\rho@f$ the harmonic mean of their densities, and @f$h@f$ the
   * longest side of the smaller cell. The weight @f$w@f$ is @f$\alpha@f$ on a
   * sound-soft wall, @f$\beta / \max(1, |\eta|^2)@f$ on an impedance wall, and
   * otherwise @f$\beta@f$. The matrix of this problem is Hermitian and positive
   * definite.
   *
   * If the Medium has Bodies, their walls count as boundary faces, the faces
   * count only where they are in the fluid, and @f$\alpha = \bar\kappa@f$.
   *
   * @code
   * const BoundaryConditions walls = {{1, {BoundaryCondition::sound_soft}}};
   * const HelmholtzSystem<2> system(dof_handler, walls);
   *
   * Excitation<2> excitation;
   * excitation.point_sources = {{Point<2>(0.3, 0.4)}};
   * const VectorType rhs = system.rhs(excitation);
   * @endcode
   *
   * The mesh may have hanging nodes, also on curved faces: both cells of a face
   * are evaluated at the same points.
   *
   * The DoFHandler and its mesh must outlive the system, and stay unchanged
   * while it is in use. The mapping and the conditions are copied. The
   * constructors and rhs() are collective.
   */
  template <int dim>
  class HelmholtzSystem
  {
  public:
    /**
     * Assemble the matrix on straight-sided cells.
     *
     * @param dof_handler Its unknowns must be distributed with an FE_PlaneWave.
     * @param conditions Each id in it must occur in the mesh. Boundaries that
     *   are not listed are open.
     */
    explicit HelmholtzSystem(const dealii::DoFHandler<dim> &dof_handler,
                             const BoundaryConditions &conditions = {});

    /**
     * Assemble the matrix on curved cells.
     *
     * @param mapping It gives the cells their shape.
     * @param dof_handler As for the other constructor.
     * @param conditions As for the other constructor.
     */
    HelmholtzSystem(const dealii::Mapping<dim> &mapping,
                    const dealii::DoFHandler<dim> &dof_handler,
                    const BoundaryConditions &conditions = {});

    /** The matrix, which is the same for all excitations. */
    const FaceBlockMatrix &
    matrix() const;

    /**
     * Assemble the right side of an excitation. Throws an Error if a point
     * source lies outside the mesh, or if the incident wave does not fit the
     * walls and layers: see Excitation::incident_wave.
     */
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
