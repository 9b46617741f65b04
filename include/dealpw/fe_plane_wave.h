// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_fe_plane_wave_h
#define dealpw_fe_plane_wave_h

#include <deal.II/fe/fe.h>
#include <deal.II/fe/fe_update_flags.h>
#include <deal.II/fe/mapping.h>

#include <dealpw/medium.h>

#include <memory>
#include <vector>

namespace dealpw
{
  namespace internal
  {
    template <int dim>
    class WaveSpace;
  }

  /** How the directions of an FE_PlaneWave are chosen. */
  enum class DirectionSet
  {
    /**
     * For any number @f$p@f$. In 2D, the angles @f$2\pi j/p@f$. In 3D, points
     * that are good for interpolation by spherical harmonics.
     */
    spread,

    /**
     * Directions that a reflection of any axis leaves as they are. In 2D,
     * @f$p@f$ must be a multiple of 4. In 3D it must be the square of an odd
     * number less one: 24, 48, 80, 120, 168, 224, and so on.
     *
     * These are the ones for large cells. They make the matrices real wherever
     * nothing is lost, and on cells that are boxes along the axes, mostly zero.
     * If a cell is so thin that it cannot tell all waves apart, some shape
     * functions are nearly zero. HelmholtzSystem penalizes their coefficients,
     * and a form of your own would be singular there.
     */
    symmetric
  };


  /**
   * The discontinuous element whose functions are sums of plane waves. On a
   * quadrilateral or hexahedron @f$K@f$ with the wave number @f$\kappa@f$, its
   * space is
   * @f[
   *   V_K = \operatorname{span}
   *   \{ e^{i\kappa\, d_j \cdot x} : j = 0, \dots, p - 1 \}
   * @f]
   * for @f$p@f$ unit vectors @f$d_j@f$. Each of these functions solves
   * @f$\Delta u + \kappa^2 u = 0@f$ exactly, so a cell may be several
   * wavelengths wide. In 2D, start from @f$p = \kappa D + 10@f$ for cells of
   * diameter @f$D@f$; docs/methods/plane-waves.md has more rules.
   *
   * @code
   * const FE_PlaneWave<2> fe(14, 20 * numbers::PI);
   * dof_handler.distribute_dofs(fe);
   * @endcode
   *
   * The waves themselves are nearly linearly dependent. So the shape functions
   * are another basis @f$\varphi_j@f$ of @f$V_K@f$, which is close to
   * orthonormal in the norm
   * @f[
   *   \|u\|^2 = \frac{1}{|\partial K|} \int_{\partial K}
   *   |u|^2 + \frac{|\partial_n u|^2}{|\kappa|^2} .
   * @f]
   *
   * deal.II's shape functions are real. The element therefore has the two
   * components @f$(\operatorname{Re} u, \operatorname{Im} u)@f$, and @f$2p@f$
   * unknowns: shape function @f$2j@f$ is @f$\varphi_j@f$, and @f$2j + 1@f$ is
   * @f$i\varphi_j@f$.
   *
   * In 2D, prefer an even @f$p@f$. Where nothing absorbs, the solver then works
   * in real arithmetic, which saves about a third of its time and memory.
   *
   * As with FE_DGPNonparametric, the functions exist in real space only: get
   * values, gradients and Hessians from the FEValues family. There are no
   * support points and no transfer matrices, so solve again after refining.
   *
   * The element copies its Medium, and the DoFHandler copies the element, so
   * both may be temporaries.
   */
  template <int dim>
  class FE_PlaneWave : public dealii::FiniteElement<dim>
  {
  public:
    /**
     * An element for a uniform medium.
     *
     * @param n_directions @f$p@f$, at least `dim + 1`.
     * @param wave_number @f$\kappa@f$, as in Material.
     */
    FE_PlaneWave(unsigned int n_directions, Complex wave_number);

    /**
     * An element for any medium.
     *
     * @param n_directions @f$p@f$, at least `dim + 1`.
     * @param medium It gives each cell its @f$\kappa@f$, and is copied.
     */
    FE_PlaneWave(unsigned int n_directions, const Medium<dim> &medium);

    /** The same with a choice of the directions. The default is `spread`. */
    FE_PlaneWave(unsigned int n_directions,
                 const Medium<dim> &medium,
                 DirectionSet set);

    /** The unit vectors @f$d_j@f$. */
    const std::vector<dealii::Tensor<1, dim>> &
    directions() const;

    /** The medium. */
    const Medium<dim> &
    medium() const;

    /** `FE_PlaneWave<dim>(p)`, or `FE_PlaneWave<dim>(p, symmetric)`. */
    std::string
    get_name() const override;

    /** A copy that shares the medium and the bases. */
    std::unique_ptr<dealii::FiniteElement<dim>>
    clone() const override;

    /** True for copies of one element only, as media cannot be compared. */
    bool
    operator==(const dealii::FiniteElement<dim> &other) const override;

    /** Every shape function needs the quadrature points in real space. */
    dealii::UpdateFlags
    requires_update_flags(dealii::UpdateFlags flags) const override;

    /** True: hanging nodes need no constraints. */
    bool
    hp_constraints_are_implemented() const override;

    /** The element is discontinuous, so it asks nothing of a neighbor. */
    dealii::FiniteElementDomination::Domination
    compare_for_domination(const dealii::FiniteElement<dim> &other,
                           unsigned int codim = 0) const override;

    /// @cond INTERNAL
    const internal::WaveSpace<dim> &
    wave_space() const;

  protected:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;
    using InternalData = typename dealii::FiniteElement<dim>::InternalDataBase;
    using MappingInternalData = typename dealii::Mapping<dim>::InternalDataBase;
    using MappingData =
      dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim>;
    using ShapeData =
      dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim,
                                                                         dim>;

    std::unique_ptr<InternalData>
    get_data(dealii::UpdateFlags flags,
             const dealii::Mapping<dim> &,
             const dealii::Quadrature<dim> &,
             ShapeData &) const override;

    void
    fill_fe_values(const Cell &cell,
                   dealii::CellSimilarity::Similarity,
                   const dealii::Quadrature<dim> &,
                   const dealii::Mapping<dim> &,
                   const MappingInternalData &,
                   const MappingData &mapping_data,
                   const InternalData &data,
                   ShapeData &output) const override;

    using dealii::FiniteElement<dim>::fill_fe_face_values;

    void
    fill_fe_face_values(const Cell &cell,
                        unsigned int,
                        const dealii::hp::QCollection<dim - 1> &,
                        const dealii::Mapping<dim> &,
                        const MappingInternalData &,
                        const MappingData &mapping_data,
                        const InternalData &data,
                        ShapeData &output) const override;

    void
    fill_fe_subface_values(const Cell &cell,
                           unsigned int,
                           unsigned int,
                           const dealii::Quadrature<dim - 1> &,
                           const dealii::Mapping<dim> &,
                           const MappingInternalData &,
                           const MappingData &mapping_data,
                           const InternalData &data,
                           ShapeData &output) const override;
    /// @endcond

  private:
    explicit FE_PlaneWave(
      const std::shared_ptr<const internal::WaveSpace<dim>> &space);

    void
    fill(const Cell &cell,
         const MappingData &mapping_data,
         const InternalData &data,
         ShapeData &output) const;

    std::shared_ptr<const internal::WaveSpace<dim>> space;
  };
} // namespace dealpw

#endif
