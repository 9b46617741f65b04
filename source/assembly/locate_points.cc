#include <dealpw/wave_field.h>

#include <numeric>
#include <sstream>

#include "assembly/cell_blocks.h"
#include "assembly/locate_points.h"
#include "parallel/messages.h"

namespace dealpw
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    bool
    contains(const Mapping<dim> &mapping,
             const typename Triangulation<dim>::cell_iterator &cell,
             const Point<dim> &point)
    {
      // A point on a curved boundary misses the mapped cell by the mapping's
      // error.
      const double tolerance = cell->at_boundary() ? 1e-5 : 1e-9;
      try
        {
          return GeometryInfo<dim>::is_inside_unit_cell(
            mapping.transform_real_to_unit_cell(cell, point), tolerance);
        }
      catch (const typename Mapping<dim>::ExcTransformationFailed &)
        {
          return false;
        }
    }
  } // namespace


  template <int dim>
  std::vector<std::optional<typename Triangulation<dim>::cell_iterator>>
  internal::locate_points(const Mapping<dim> &mapping,
                          const Triangulation<dim> &triangulation,
                          const std::vector<Point<dim>> &points,
                          const std::string &what)
  {
    std::vector<std::optional<typename Triangulation<dim>::cell_iterator>>
      cells(points.size());
    if (points.empty())
      return cells;

    std::multimap<double, std::size_t> by_x;
    for (std::size_t i = 0; i < points.size(); ++i)
      if (std::isfinite(points[i].norm()))
        by_x.emplace(points[i][0], i);

    constexpr double nowhere = std::numeric_limits<double>::max();
    std::vector<double> keys(points.size(), nowhere);
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const Point<dim> center = cell->center();
          const double reach = cell->diameter();
          for (auto entry = by_x.lower_bound(center[0] - reach);
               entry != by_x.end() && entry->first <= center[0] + reach;
               ++entry)
            if (const std::size_t i = entry->second;
                center.distance(points[i]) <= reach &&
                sort_key(center) < keys[i] &&
                contains<dim>(mapping, cell, points[i]))
              {
                keys[i] = sort_key(center);
                cells[i] = cell;
              }
        }

    const MPI_Comm communicator = triangulation.get_communicator();
    std::vector<double> least = keys;
    reduce(communicator, MPI_MIN, least);
    std::vector<double> ranks(points.size(), nowhere);
    for (std::size_t i = 0; i < points.size(); ++i)
      if (least[i] == nowhere)
        {
          std::ostringstream message;
          message << "The " << what << " at (" << points[i]
                  << ") is outside the mesh.";
          throw Error(message.str());
        }
      else if (keys[i] == least[i])
        ranks[i] = this_rank(communicator);

    reduce(communicator, MPI_MIN, ranks);
    for (std::size_t i = 0; i < points.size(); ++i)
      if (ranks[i] != this_rank(communicator))
        cells[i].reset();
    return cells;
  }


  template <int dim>
  void
  require_points_in_mesh(const Mapping<dim> &mapping,
                         const Triangulation<dim> &triangulation,
                         const std::vector<Point<dim>> &points,
                         const std::string &what)
  {
    internal::locate_points(mapping, triangulation, points, what);
  }


  template std::vector<std::optional<Triangulation<2>::cell_iterator>>
  internal::locate_points(const Mapping<2> &,
                          const Triangulation<2> &,
                          const std::vector<Point<2>> &,
                          const std::string &);
  template std::vector<std::optional<Triangulation<3>::cell_iterator>>
  internal::locate_points(const Mapping<3> &,
                          const Triangulation<3> &,
                          const std::vector<Point<3>> &,
                          const std::string &);
  template void
  require_points_in_mesh(const Mapping<2> &,
                         const Triangulation<2> &,
                         const std::vector<Point<2>> &,
                         const std::string &);
  template void
  require_points_in_mesh(const Mapping<3> &,
                         const Triangulation<3> &,
                         const std::vector<Point<3>> &,
                         const std::string &);
} // namespace dealpw
