// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_narrow_parts_h
#define dealpw_geometry_narrow_parts_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/grid/tria.h>

#include <dealpw/bodies.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/interval.h"

// Finds the parts of a function that a quadrature would step over.
namespace dealpw::internal
{
  template <int dim>
  using Boxes = std::vector<dealii::BoundingBox<dim>>;

  /** A cell or a face, mapped multilinearly. A triangle repeats a corner. */
  template <int dim>
  struct Piece
  {
    std::vector<dealii::Point<dim>> corners;
    dealii::types::material_id material_id = 0;

    /** Only for faces. The normal points out of the fluid. */
    dealii::types::boundary_id boundary_id = 0;
    dealii::Tensor<1, dim> normal = {};
  };

  template <int dim>
  std::vector<Piece<dim>>
  cell_pieces(const dealii::Triangulation<dim> &mesh);

  /** The faces at the boundary, and the facets of the bodies. */
  template <int dim>
  std::vector<Piece<dim>>
  boundary_pieces(const dealii::Triangulation<dim> &mesh,
                  const std::optional<Bodies<dim>> &bodies);

  /** A real function on pieces. It is also asked for points somewhat beyond
   * them. */
  template <int dim>
  struct Quantity
  {
    std::function<double(const Piece<dim> &, const dealii::Point<dim> &)> value;

    /** Bounds of the values in a box, which may be too wide. */
    std::function<Interval(const Piece<dim> &,
                           const dealii::BoundingBox<dim> &)>
      bounds;

    /** Without `bounds`, the function is scanned at points this far apart. */
    double spacing = 0;
  };

  /** Beyond so many, narrow parts are no longer looked for. */
  inline constexpr std::size_t most_narrow_parts = 2000;

  /** Add a box around each narrow part of a function. `region` holds all
   * pieces. */
  template <int dim>
  void
  find_narrow_parts(const std::vector<Piece<dim>> &pieces,
                    const Quantity<dim> &quantity,
                    const dealii::BoundingBox<dim> &region,
                    Boxes<dim> &parts);

  /** The least side. */
  template <int dim>
  double
  width_of(const dealii::BoundingBox<dim> &box);

  /** Their number and the narrowest, for a message. */
  template <int dim>
  std::string
  describe_narrow_parts(const Boxes<dim> &parts);
} // namespace dealpw::internal

#endif
