// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/points_in_mesh.h>

#include <map>

#include "base/compat.h"
#include "base/points.h"
#include "base/text.h"
#include "geometry/locate_points.h"
#include "parallel/messages.h"

namespace dealpw
{
  using namespace dealii;

  namespace
  {
    constexpr double nowhere = std::numeric_limits<double>::max();

    /** How far a point of the mesh may lie beyond a face of a mapped cell. */
    template <typename Cell>
    double
    tolerance_at(const Cell &cell, const unsigned int f)
    {
      const auto face = cell->face(f);
      bool is_curved = face->manifold_id() != numbers::flat_manifold_id;
      if constexpr (Cell::AccessorType::dimension == 3)
        for (const unsigned int line : face->line_indices())
          is_curved |=
            face->line(line)->manifold_id() != numbers::flat_manifold_id;

      // A hanging node on a manifold can leave a gap between the two sides, and
      // a point on a curved wall misses the cell by the mapping's error.
      if (face->has_children())
        return 0.25;
      return !face->at_boundary() ? 1e-9 : is_curved ? 3e-3 : 1e-5;
    }


    /** How far a point is beyond each face of a cell, in unit coordinates. */
    template <int dim>
    std::array<double, 2 * dim>
    beyond_faces(const Mapping<dim> &mapping,
                 const typename Triangulation<dim>::cell_iterator &cell,
                 const Point<dim> &point)
    {
      std::array<double, 2 * dim> beyond{};
      try
        {
          const Point<dim> unit =
            mapping.transform_real_to_unit_cell(cell, point);
          for (const unsigned int f : cell->face_indices())
            beyond[f] = f % 2 == 0 ? -unit[f / 2] : unit[f / 2] - 1;
        }
      catch (const typename Mapping<dim>::ExcTransformationFailed &)
        {
          beyond.fill(nowhere);
        }
      return beyond;
    }


    /**
     * How far a point is outside a cell: within the tolerance, or `nowhere`. Of
     * the cells that it touches, the one above it has the least value. So a
     * probe on a thin screen is on the same side as a source there.
     */
    template <int dim>
    double
    distance_outside(const Mapping<dim> &mapping,
                     const typename Triangulation<dim>::cell_iterator &cell,
                     const Point<dim> &point)
    {
      const auto beyond = beyond_faces<dim>(mapping, cell, point);
      double distance = 0;
      for (const unsigned int f : cell->face_indices())
        if (!(beyond[f] <= tolerance_at(cell, f)))
          return nowhere;
        else if (beyond[f] > 1e-9)
          distance = std::max(distance, beyond[f]);
      if (distance > 0 ||
          *std::max_element(beyond.begin(), beyond.end()) < -1e-9)
        return distance;

      const auto above = beyond_faces<dim>(mapping,
                                           cell,
                                           point + 1e-3 * cell->diameter() *
                                                     internal::upwards<dim>());
      for (const unsigned int f : cell->face_indices())
        if (beyond[f] >= -1e-9 && above[f] > beyond[f])
          distance += 1e-10;
      return distance;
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

    // The least distance wins, then the least sort key, and then the least
    // rank.
    const MPI_Comm communicator = compat::communicator_of(triangulation);
    const double rank = this_rank(communicator);
    std::vector<std::array<double, 3>> keys(points.size(), {{nowhere}});
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const Point<dim> center = cell->center();
          const double reach = cell->diameter();
          for (auto entry = by_x.lower_bound(center[0] - reach);
               entry != by_x.end() && entry->first <= center[0] + reach;
               ++entry)
            if (const std::size_t i = entry->second;
                center.distance(points[i]) <= reach)
              if (const std::array<double, 3> key{
                    {distance_outside<dim>(mapping, cell, points[i]),
                     sort_key(center),
                     rank}};
                  key[0] < nowhere && key < keys[i])
                {
                  keys[i] = key;
                  cells[i] = cell;
                }
        }

    for (std::size_t part = 0; part < 3; ++part)
      {
        std::vector<double> least(points.size());
        for (std::size_t i = 0; i < points.size(); ++i)
          least[i] = cells[i] ? keys[i][part] : nowhere;
        reduce(communicator, MPI_MIN, least);
        for (std::size_t i = 0; i < points.size(); ++i)
          if (least[i] == nowhere)
            refuse("The ", what, " at (", points[i], ") is outside the mesh.");
          else if (keys[i][part] != least[i])
            cells[i].reset();
      }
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
