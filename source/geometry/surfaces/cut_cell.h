// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_surfaces_cut_cell_h
#define dealpw_geometry_surfaces_cut_cell_h

#include <deal.II/grid/tria.h>

#include "geometry/face_points.h"
#include "geometry/surfaces/body_geometry.h"

namespace dealpw::internal
{
  /**
   * Points on the boundary of the part of a cell that holds fluid.
   *
   * The exact field has no residual at any point, so least squares may take any
   * points with any positive weights. Each face and the wall are cut into
   * *bins*, and each bin gets one point, whose weight is its exact area. So no
   * gap or thin body goes unseen, and many facets cost no more points than few.
   */
  template <int dim>
  struct CutCell
  {
    /** With about `n_bins` along each axis. Throws an Error if a wall cuts a
     * cell that is no box along the axes. */
    CutCell(const BodyGeometry<dim> &bodies,
            const typename dealii::Triangulation<dim>::cell_iterator &cell,
            unsigned int n_bins);

    /** The points of the walls and the faces together. */
    FacePoints<dim>
    outline() const;

    /** Empty if the cell is all fluid or all solid. */
    std::map<dealii::types::boundary_id, FacePoints<dim>> walls;

    bool is_solid = false;

    /** The rest is only set if there are walls. */
    std::array<FacePoints<dim>, 2 * dim> faces;
    std::array<bool, 2 * dim> is_whole{};

    /** The area of the walls and of the fluid on the faces, and its ratio to
     * the surface area of the whole cell. */
    double area = 0;
    double share = 0;
  };


  /** The ends of n bins from `lower` to `upper`. They are Chebyshev points,
   * which cluster at both ends. */
  std::vector<double>
  bin_edges(double lower, double upper, unsigned int n);


  /** A box, and for each of its sides the distance within which a wall counts
   * as lying on it. Such a wall belongs to the box on the side of its fluid. */
  template <int dim>
  struct TolerantBox
  {
    dealii::BoundingBox<dim> box;
    std::array<double, 2 * dim> tolerances{};
  };

  template <int dim>
  std::map<dealii::types::boundary_id, FacePoints<dim>>
  sample_walls(const BodyGeometry<dim> &bodies,
               const TolerantBox<dim> &cell,
               unsigned int n_bins);

  /** The fluid on the side 2a or 2a + 1 of a box, at its lower or upper end
   * along the axis a. */
  template <int dim>
  FacePoints<dim>
  sample_cut_side(const BodyGeometry<dim> &bodies,
                  const TolerantBox<dim> &cell,
                  unsigned int side,
                  unsigned int n_bins);
} // namespace dealpw::internal

#endif
