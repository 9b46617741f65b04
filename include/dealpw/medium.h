// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_medium_h
#define dealpw_medium_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/grid/tria.h>

#include <dealpw/bodies.h>
#include <dealpw/exceptions.h>

#include <array>
#include <complex>
#include <functional>
#include <optional>

namespace dealpw
{
  /** The type of a field's value. */
  using Complex = std::complex<double>;


  /**
   * The coefficients, on one cell, of
   * @f[
   *   \nabla \cdot \frac{\nabla u}{\rho} + \frac{\kappa^2}{\rho} u = 0 .
   * @f]
   * Time runs as @f$e^{+i\omega t}@f$, so outgoing waves are
   * @f$e^{-i\kappa r}@f$.
   */
  struct Material
  {
    /**
     * @f$\kappa = \omega / c@f$. Its real part must be positive. Its imaginary
     * part is zero, or negative if the material absorbs.
     */
    Complex wave_number = 1;

    /** @f$|\rho| > 0@f$. Only ratios between cells matter. */
    double density = 1;

    /**
     * The angle @f$0 \le \delta < \pi/2@f$ in
     * @f$\rho = |\rho|\, e^{-i\delta}@f$. It is positive in a porous absorber,
     * whose complex density `rho` gives
     * `Material{kappa, std::abs(rho), -std::arg(rho)}`.
     */
    double density_loss_angle = 0;

    /** @f$\rho@f$. */
    Complex
    complex_density() const
    {
      return density_loss_angle == 0 ? density :
                                       std::polar(density, -density_loss_angle);
    }
  };


  /**
   * A perfectly matched layer, made of all cells outside a box. Beyond a side
   * @f$x_a = b@f$ of the box, the coordinate normal to it becomes
   * @f[
   *   \tilde x_a = b + (1 - i\sigma)(x_a - b) .
   * @f]
   * Outgoing waves enter the layer without reflection, and decay in it.
   *
   * The sides of the box must run along cell faces. add_absorbing_layer() adds
   * suitable cells to a mesh that has none.
   */
  template <int dim>
  struct AbsorbingLayer
  {
    /** The physical region. */
    dealii::BoundingBox<dim> interior;

    /**
     * @f$\sigma > 0@f$. At normal incidence, a wave decays by the factor
     * @f$e^{-\sigma\kappa D}@f$ over the depth @f$D@f$.
     */
    double strength = 1;
  };


  /**
   * A Material for each cell, and optionally an AbsorbingLayer and Bodies.
   *
   * @code
   * const Medium<2> medium([&](const auto &cell) {
   *   return Material{omega / speed(cell->center())};
   * });
   * @endcode
   *
   * The function is copied, and called from several threads at once, on locally
   * owned and ghost cells. It must give a cell the same value on every rank and
   * every time, and what it refers to must outlive the element.
   */
  template <int dim>
  class Medium
  {
  public:
    /** A cell of the mesh. */
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    /**
     * A uniform medium.
     *
     * @param material That of every cell.
     * @param layer The absorbing layer, if there is one.
     */
    explicit Medium(const Material &material,
                    const std::optional<AbsorbingLayer<dim>> &layer = {});

    /**
     * A medium that changes from cell to cell.
     *
     * @param material_of_cell The class's documentation says what it must obey.
     * @param layer The absorbing layer, if there is one.
     */
    explicit Medium(std::function<Material(const Cell &)> material_of_cell,
                    const std::optional<AbsorbingLayer<dim>> &layer = {});

    /**
     * A copy with bodies in it. On a cell that they cut, the shape functions of
     * an FE_PlaneWave are orthonormal on the part that holds fluid.
     */
    Medium<dim>
    with_bodies(const Bodies<dim> &bodies) const;

    /** The bodies, if there are any. */
    const std::optional<Bodies<dim>> &
    bodies() const;

    /** The material of a cell. Throws an Error if it is not physical. */
    Material
    material(const Cell &cell) const;

    /** The absorbing layer, if there is one. */
    const std::optional<AbsorbingLayer<dim>> &
    layer() const;

    /** Whether a cell belongs to the absorbing layer. */
    bool
    in_layer(const Cell &cell) const;

    /**
     * The factor on each coordinate in a cell: @f$1 - i\sigma@f$ if the layer
     * stretches it, and otherwise 1.
     */
    std::array<Complex, dim>
    stretch(const Cell &cell) const;

  private:
    std::function<Material(const Cell &)> material_of_cell;
    std::optional<AbsorbingLayer<dim>> absorbing_layer;
    std::optional<Bodies<dim>> held_bodies;
  };
} // namespace dealpw


#endif
