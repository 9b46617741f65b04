// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_mesh_triangulations_h
#define dealpw_mesh_triangulations_h

#include <deal.II/grid/tria.h>

#include "mesh/coarse_mesh.h"

namespace dealpw::internal
{
  /** The active cells and boundary ids, with the same vertex numbers. */
  template <int dim>
  CoarseMesh
  to_coarse_mesh(const dealii::Triangulation<dim> &triangulation);

  /**
   * Create a triangulation. Its lines, faces and cells take the manifolds that
   * those with the same vertex numbers have in `curved`.
   */
  template <int dim>
  void
  create_triangulation(const CoarseMesh &mesh,
                       const dealii::Triangulation<dim> &curved,
                       dealii::Triangulation<dim> &triangulation);

  /** Whether any part of a mesh has a manifold id. */
  template <int dim>
  bool
  is_curved(const dealii::Triangulation<dim> &triangulation);
} // namespace dealpw::internal

#endif
