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
   * Throw an Error that names the first of the points that no rank finds in the
   * mesh; `what` says what they are, such as "probe". Collective.
   */
  template <int dim>
  void
  require_points_in_mesh(const dealii::Mapping<dim> &mapping,
                         const dealii::Triangulation<dim> &triangulation,
                         const std::vector<dealii::Point<dim>> &points,
                         const std::string &what);
} // namespace dealpw

#endif
