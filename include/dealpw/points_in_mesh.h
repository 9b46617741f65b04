// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_points_in_mesh_h
#define dealpw_points_in_mesh_h

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <dealpw/exceptions.h>

#include <string>
#include <vector>

namespace dealpw
{
  /**
   * Throw an Error that names the first point that no rank finds in the mesh.
   * Call this to find a misplaced point before a long solve. Collective.
   *
   * @code
   * require_points_in_mesh(mapping, triangulation, probes, "probe");
   * @endcode
   *
   * @param mapping It gives the cells their shape.
   * @param triangulation The mesh.
   * @param points The same on all ranks.
   * @param what What the message calls a point.
   */
  template <int dim>
  void
  require_points_in_mesh(const dealii::Mapping<dim> &mapping,
                         const dealii::Triangulation<dim> &triangulation,
                         const std::vector<dealii::Point<dim>> &points,
                         const std::string &what);
} // namespace dealpw

#endif
