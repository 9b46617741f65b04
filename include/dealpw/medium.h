#ifndef dealpw_medium_h
#define dealpw_medium_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/grid/tria.h>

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
   * The coefficients of div(∇u/ρ) + κ²u/ρ = 0 on one cell. Time runs as
   * exp(+iωt), so outgoing waves are exp(-iκr).
   */
  struct Material
  {
    /** κ = ω/c. A negative imaginary part absorbs. */
    Complex wave_number = 1;

    /** ρ. Only ratios between cells matter. */
    double density = 1;
  };


  /**
   * A perfectly matched layer made of all cells outside a box. Beyond each side
   * of the box, the coordinate normal to it is stretched by 1 - iσ. The sides
   * must run along cell faces.
   */
  template <int dim>
  struct AbsorbingLayer
  {
    /** The physical region. */
    dealii::BoundingBox<dim> interior;

    /** σ. A wave loses the factor exp(-σκd) over the depth d. */
    double strength = 1;
  };


  /**
   * A Material for each cell, and optionally an AbsorbingLayer.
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

    /** A uniform medium. */
    explicit Medium(const Material &material,
                    const std::optional<AbsorbingLayer<dim>> &layer = {});

    /** A medium that changes from cell to cell. */
    explicit Medium(std::function<Material(const Cell &)> material_of_cell,
                    const std::optional<AbsorbingLayer<dim>> &layer = {});

    /** The material of a cell. Throws an Error if it is not physical. */
    Material
    material(const Cell &cell) const;

    /** The absorbing layer, if there is one. */
    const std::optional<AbsorbingLayer<dim>> &
    layer() const;

    /** Whether a cell belongs to the absorbing layer. */
    bool
    in_layer(const Cell &cell) const;

    /** The factor on each coordinate in a cell: 1, or 1 - iσ. */
    std::array<Complex, dim>
    stretch(const Cell &cell) const;

  private:
    std::function<Material(const Cell &)> material_of_cell;
    std::optional<AbsorbingLayer<dim>> absorbing_layer;
  };
} // namespace dealpw

#endif
