// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_face_mode_system_h
#define dealpw_face_mode_system_h

#include <deal.II/fe/mapping.h>

#include <dealpw/boundary_condition.h>
#include <dealpw/excitation.h>
#include <dealpw/face_block_matrix.h>
#include <dealpw/subdomains.h>
#include <dealpw/varying_medium.h>

#include <memory>

namespace dealpw
{
  namespace internal::face_modes
  {
    template <int dim>
    class Form;
  }

  /**
   * The size of a FaceModeSystem, whose documentation defines the terms. Each
   * cell chooses what is left empty from its own medium.
   */
  struct FaceModeSettings
  {
    /**
     * The relative @f$L^2@f$ error that those choices aim at. They are
     * predictions: check them with WaveField::estimate_error().
     */
    double accuracy = 1e-3;

    /** The tiles along each side of a cell. */
    std::optional<unsigned int> tiles = {};

    /** The degree of the polynomials on a tile, from 1 to 30. */
    std::optional<unsigned int> degree = {};

    /**
     * The modes along each side of a face. Fewer than tiles times degree are
     * used.
     */
    std::optional<unsigned int> modes = {};
  };


  /**
   * The least-squares discretization of the Helmholtz equation for a medium
   * that changes inside the cells, or with a volume source. Plane waves do not
   * solve the equation there, so each cell computes its own solutions, with
   * continuous polynomials on a grid of *tiles*. Cells should be a few
   * wavelengths wide.
   *
   * The unknowns are on the faces between cells: the coefficients @f$q@f$ of the
   * flux @f$\partial_n u / \rho@f$ in a few Legendre polynomials, called *modes*,
   * and the moments @f$a@f$ of @f$u@f$ against them. A cell @f$K@f$ that gets the
   * flux @f$q@f$ answers with the moments @f$N_K q + a_K@f$, where @f$a_K@f$
   * comes from its sources and walls. The solution minimizes
   * @f[
   *   J(a, q) = \sum_K \left\| (I + i N_K)^{-1} (a - N_K q - a_K) \right\|^2 ,
   * @f]
   * and the minimum is zero. The matrix is Hermitian and positive definite.
   * docs/methods/face-modes.md has the details.
   *
   * @code
   * const FaceModeSystem<2> system(triangulation, medium, walls, {1e-4});
   * PreconditionAdaptiveBDDC preconditioner;
   * preconditioner.initialize(system.matrix(), make_subdomains(system));
   * preconditioner.solve(solution, system.rhs(excitation));
   * const WaveField<2> field(system, excitation, solution);
   * @endcode
   *
   * The mesh needs two cells or more. They may be curved, and have hanging
   * nodes. It must outlive the system, and stay unchanged while that is in use.
   * The mapping, the medium and the conditions are copied. The constructors and
   * rhs() are collective.
   *
   * @note The order and the scaling of the unknowns may change between
   * versions. Store values of the field, and not solution vectors.
   */
  template <int dim>
  class FaceModeSystem
  {
  public:
    /**
     * Assemble the matrix on straight-sided cells.
     *
     * @param triangulation A serial or distributed mesh of quadrilaterals or
     *   hexahedra.
     * @param medium What its function refers to must outlive the system.
     * @param conditions Each id in it must occur in the mesh. Boundaries that
     *   are not listed are open.
     * @param settings The tiles, the degree and the modes.
     */
    FaceModeSystem(const dealii::Triangulation<dim> &triangulation,
                   const VaryingMedium<dim> &medium,
                   const BoundaryConditions &conditions = {},
                   const FaceModeSettings &settings = {});

    /** The same on cells that get their shape from a mapping. */
    FaceModeSystem(const dealii::Mapping<dim> &mapping,
                   const dealii::Triangulation<dim> &triangulation,
                   const VaryingMedium<dim> &medium,
                   const BoundaryConditions &conditions = {},
                   const FaceModeSettings &settings = {});

    /** The matrix, which is the same for all excitations. */
    const FaceBlockMatrix &
    matrix() const;

    /** The right side of an excitation. It throws as HelmholtzSystem::rhs(). */
    VectorType
    rhs(const Excitation<dim> &excitation) const;

    /// @cond INTERNAL
    const internal::face_modes::Form<dim> &
    form() const;
    /// @endcond

  private:
    std::shared_ptr<const internal::face_modes::Form<dim>> shared_form;
  };


  /**
   * Subdomains of the size that solves fastest. Each has whole cells, and
   * neighbors share the faces between them. On up to four ranks, a mesh of
   * moderate size gets one subdomain for each rank, or two. Then all of the
   * interface is primal unless BDDCSettings::threshold is given, and CG needs
   * one step. Collective.
   */
  template <int dim>
  Subdomains
  make_subdomains(const FaceModeSystem<dim> &system);
} // namespace dealpw

#endif
