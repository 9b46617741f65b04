// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_triangulations_h
#define dealpw_geometry_triangulations_h

#include <deal.II/grid/tria.h>

#include "geometry/coarse_mesh.h"

namespace dealpw::internal
{
  /** The active cells and boundary ids, with the same vertex numbers. */
  template <int dim>
  CoarseMesh
  to_coarse_mesh(const dealii::Triangulation<dim> &triangulation);

  /**
   * Create a triangulation. Its lines, faces and cells take the manifolds that
   * those with the same vertex numbers have in `curved`. Returns the number
   * in `mesh` of each of its vertices.
   */
  template <int dim>
  std::vector<unsigned int>
  create_triangulation(const CoarseMesh &mesh,
                       const dealii::Triangulation<dim> &curved,
                       dealii::Triangulation<dim> &triangulation);

  /** A copied transfinite manifold refers to the original triangulation, and
   * fails. This replaces each by a new one. */
  template <int dim>
  void
  rebind_transfinite_manifolds(dealii::Triangulation<dim> &triangulation);

  /** The angles by which the curved faces of the boundary and between materials
   * turn, in 3D squared, summed. */
  template <int dim>
  double
  total_turning(const dealii::Triangulation<dim> &triangulation);

  /** 1 without manifolds, the order of a file's polynomial faces, and for other
   * curves 6 in 2D and 4 in 3D. */
  template <int dim>
  unsigned int
  mapping_degree_for(const dealii::Triangulation<dim> &triangulation);
} // namespace dealpw::internal

#endif
