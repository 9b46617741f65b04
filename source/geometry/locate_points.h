// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_locate_points_h
#define dealpw_geometry_locate_points_h

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <optional>
#include <string>
#include <vector>

namespace dealpw::internal
{
  /**
   * The cell of each point, on the one rank that has it. Of the cells around a
   * face or a vertex, the same one is chosen however the mesh is spread. Throws
   * if a point, called a `what`, is outside the mesh. Collective.
   */
  template <int dim>
  std::vector<std::optional<typename dealii::Triangulation<dim>::cell_iterator>>
  locate_points(const dealii::Mapping<dim> &mapping,
                const dealii::Triangulation<dim> &triangulation,
                const std::vector<dealii::Point<dim>> &points,
                const std::string &what);
} // namespace dealpw::internal

#endif
