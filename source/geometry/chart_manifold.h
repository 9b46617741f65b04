// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_chart_manifold_h
#define dealpw_geometry_chart_manifold_h

#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>

// Each curved face of a mesh file is a manifold of its own, so that no point
// has to be searched for.

namespace dealpw::internal
{
  class FaceChart;
  struct ImportedMesh;

  /** Create the triangulation of an imported mesh, with its curved faces. */
  template <int dim>
  void
  create_triangulation(const ImportedMesh &imported,
                       dealii::Triangulation<dim> &triangulation);

  /** The chart that a manifold follows, or null. */
  template <int dim>
  const FaceChart *
  chart_of(const dealii::Manifold<dim> &manifold);

  /** The face's manifold id, but one id for all charts that join smoothly. */
  template <int dim>
  dealii::types::manifold_id
  smooth_surface_of(
    const typename dealii::Triangulation<dim>::face_iterator &face);
} // namespace dealpw::internal

#endif
