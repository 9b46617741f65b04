// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_cell_medium_h
#define dealpw_resolution_cell_medium_h

#include "geometry/domain.h"

namespace dealpw::internal
{
  /** A medium that may vary inside a cell. */
  template <int dim>
  struct PointMedium
  {
    /** At a point of a cell. Outside the absorbing layer only. */
    std::function<Material(const Domain<dim> &,
                           const typename Domain<dim>::Cell &,
                           const dealii::Point<dim> &)>
      at;

    /** What is known of it without sampling. */
    bool is_uniform = false;
    bool is_constant_on_cells = false;

    /** As in VaryingMedium, for a mesh with this bounding box. */
    std::function<GridLines(const Box &)> breaks = [](const Box & /*box*/) {
      return GridLines();
    };
    bool is_constant_between_breaks = false;

    std::optional<Bodies<dim>> bodies;
  };


  /**
   * One material for each owned and ghost cell of a domain. The absorbing layer
   * continues the medium beside it. All functions that compute are collective.
   */
  template <int dim>
  class CellMedium
  {
  public:
    using Cell = typename Domain<dim>::Cell;

    enum class Sampling
    {
      center,
      /** Twice as coarse, and aware of all that lies between the centers. */
      mean_over_parent
    };

    CellMedium(typename Domain<dim>::Pointer domain,
               const PointMedium<dim> &medium,
               Sampling sampling = Sampling::center);

    const Material &
    at(const Cell &cell) const;

    /** The element's form of it, which shares the values. */
    Medium<dim>
    medium() const;

    /** The same with the wave numbers times 1 - i `loss`. */
    CellMedium<dim>
    with_loss(double loss) const;

    /** The material of all owned cells, if it is one. */
    std::optional<Material>
    common_material() const;

    /** That of the outer cell which a wave along `direction` meets first, if
     * there is an open boundary. */
    std::optional<Material>
    first_material(const dealii::Tensor<1, dim> &direction,
                   const BoundaryConditions &conditions) const;

    /** The greatest product of a cell's wave number and radius. */
    double
    greatest_phase() const;

    bool
    absorbs() const;

    /** About the share of the cells that the walls of bodies cut. */
    double
    cut_share() const;

    /** Whether bodies hide the center and the vertices of a face. */
    bool
    hides(const typename dealii::Triangulation<dim>::face_iterator &face) const;

    /** The greatest relative difference between a cell's material and the
     * medium anywhere in that cell. */
    double
    variation_within_cells(const PointMedium<dim> &medium) const;

    typename Domain<dim>::Pointer domain;

    /** The medium itself, if the discretization does not take it at the
     * centers. */
    std::optional<PointMedium<dim>> varying;

    std::optional<Bodies<dim>> bodies;

  private:
    /** By active cell index, or a single one for all. */
    std::shared_ptr<const std::vector<Material>> materials;
  };
} // namespace dealpw::internal

#endif
