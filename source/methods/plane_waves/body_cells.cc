// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/text.h"
#include "geometry/surfaces/cut_cell.h"
#include "methods/plane_waves/body_cells.h"
#include "methods/plane_waves/cost.h"
#include "methods/plane_waves/direction_counts.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

namespace dealpw::internal::plane_waves
{
  using namespace dealii;

  namespace
  {
    /** Whether the wall turns around the solid between two of its points. */
    template <int dim>
    bool
    has_convex_part(const FacePoints<dim> &wall)
    {
      for (std::size_t i = 0; i < wall.points.size(); ++i)
        for (std::size_t j = 0; j < i; ++j)
          if (const Tensor<1, dim> step = wall.points[j] - wall.points[i];
              wall.normals[i] * wall.normals[j] < 0.95 &&
              step * wall.normals[i] > 0 && step * wall.normals[j] < 0)
            return true;
      return false;
    }


    /** Whether another wall faces this one across the fluid, within a distance.
     */
    template <int dim>
    bool
    lines_channel(const PreparedProblem<dim> &problem,
                  const FacePoints<dim> &wall,
                  BoundingBox<dim> region,
                  const double reach)
    {
      region.extend(reach);
      const auto facets = problem.bodies->geometry().facets_in(region);
      for (std::size_t q = 0; q < wall.points.size(); ++q)
        {
          const Point<dim> &point = wall.points[q];
          const Tensor<1, dim> &normal = wall.normals[q];
          for (const BodyFacet<dim> *const facet : facets)
            if (facet->normal * normal < -0.5 &&
                (facet->corners[0] - point) * facet->normal > 0 &&
                facet->distance(point) < reach)
              return true;
          for (unsigned int a = 0; a < dim; ++a)
            if (const double gap = normal[a] > 0 ?
                                     point[a] - problem.bounds.lower[a] :
                                     problem.bounds.upper[a] - point[a];
                std::abs(normal[a]) > 0.5 && gap < reach)
              return true;
        }
      return false;
    }


    template <int dim>
    bool
    has_rough_wall(const PreparedProblem<dim> &problem,
                   const typename Domain<dim>::Cell &cell,
                   const double negligible_area)
    {
      const BodyGeometry<dim> &bodies = problem.bodies->geometry();
      const CutCell<dim> cut(bodies, cell, 4);
      if (cut.walls.empty())
        return false;

      // A small body has a small residual, but may scatter much.
      if (std::count(cut.is_whole.begin(), cut.is_whole.end(), true) == 2 * dim)
        return true;

      FacePoints<dim> wall;
      Tensor<1, dim> shadow;
      for (const auto &[id, part] : cut.walls)
        for (std::size_t q = 0; q < part.points.size(); ++q)
          {
            const double weight = std::pow(part.root_weights[q], 2);
            wall.add(part.points[q], part.normals[q], weight);
            shadow += weight * part.normals[q];
          }

      BoundingBox<dim> region = cell->bounding_box();
      region.extend(1e-3 * region.side_length(0));
      bool has_sharp_edge = false;
      for (const Crease<dim> *const crease : bodies.creases_in(region))
        {
          // Where the condition changes along a flat wall, the slope jumps. In
          // 3D, that is left to the search.
          if (dim == 2 && crease->ids[0] != crease->ids[1] &&
              crease->angle > 0.9 * pi && wall.area() > negligible_area)
            return true;
          has_sharp_edge |= crease->is_sharp();
        }

      // The area less that of its shadow is zero on a flat wall, and all of it
      // on a thin plate or in a narrow channel. It is 5% where the radius of
      // curvature is about the cell's side. Walls that only curve around the
      // fluid leave the field smooth.
      const double excess = wall.area() - shadow.norm();
      if (excess <= 0.05 * wall.area() ||
          !(has_sharp_edge || has_convex_part(wall)))
        return false;

      // Until the ends of a channel are resolved, the least residual is that of
      // a closed channel, however much the true one lets through.
      return excess > negligible_area ||
             lines_channel(problem,
                           wall,
                           region,
                           (dim == 2 ? 30 : 1) * cell->diameter());
    }
  } // namespace


  template <int dim>
  CellMedium<dim>
  refine_at_bodies(CellMedium<dim> medium)
  {
    const PreparedProblem<dim> &problem = medium.problem();
    const BodyGeometry<dim> &bodies = problem.bodies->geometry();
    double negligible_area = 0;
    for (const auto &wall : bodies.areas)
      negligible_area += wall.second * problem.options.accuracy * 0.03;

    // The image of a source in a wall must stay about a cell away from the
    // fluid.
    std::vector<std::pair<Point<dim>, double>> near_sources;
    const double longest = medium.domain->greatest(
      [](const auto &cell) { return cell->diameter(); });
    for (const Excitation<dim> &excitation : problem.sources)
      for (const PointSource<dim> &source : excitation.point_sources)
        if (const double gap = bodies.distance(source.position, longest);
            gap < longest && !bodies.is_solid(source.position))
          near_sources.emplace_back(source.position, gap);

    const auto needs_halving = [&](const auto &cell) {
      const double diameter = cell->diameter();
      return diameter > 2e-6 * bodies.diameter &&
             (std::any_of(near_sources.begin(),
                          near_sources.end(),
                          [&](const auto &source) {
                            return source.second < diameter &&
                                   cell->center().distance(source.first) <
                                     0.75 * diameter;
                          }) ||
              has_rough_wall<dim>(problem, cell, negligible_area));
    };

    while (true)
      {
        const auto domain = medium.domain;
        const auto cells = domain->physical_cells();
        std::vector<char> flags(domain->triangulation.n_active_cells());
        fail_together(domain->communicator, [&] {
          parallel_for(cells.size(), [&](const std::size_t i) {
            flags[cells[i]->active_cell_index()] = needs_halving(cells[i]);
          });
        });
        const double n_flags =
          reduced(domain->communicator,
                  MPI_SUM,
                  static_cast<double>(
                    std::count(flags.begin(), flags.end(), 1)));

        // Room is left for the neighbors, and for the second space of a search.
        const double growth =
          1 +
          (2U << dim) * n_flags /
            static_cast<double>(domain->triangulation.n_global_active_cells());
        const unsigned int directions = richer_directions(
          dim, first_directions(dim, problem.options, medium.greatest_phase()));
        if (n_flags == 0)
          return medium;
        const std::string too_large =
          join(n_flags,
               " cells are too large for the walls in them, so that the "
               "estimate may "
               "miss what a narrow channel or a small body does there");
        if (!problem.searches && !problem.may_refine)
          {
            medium.context.observer->warn(too_large +
                                          ". Set Cells or Directions to auto");
            return medium;
          }
        if (const std::string limit =
              exceeded_limit(problem.options,
                             problem.machine,
                             size_of(medium, directions, growth));
            !limit.empty())
          refuse("the problem is too large: ",
                 too_large,
                 ". If they are halved, ",
                 limit,
                 ". A volume mesh that fits the bodies (Mesh/File) may need "
                 "far less");
        medium = medium.on(domain->refined([&](auto &mesh) {
          for (const auto &cell : mesh.active_cell_iterators())
            if (flags[cell->active_cell_index()] == 1)
              cell->set_refine_flag();
        }));
      }
  }


  template CellMedium<2> refine_at_bodies(CellMedium<2>);
  template CellMedium<3> refine_at_bodies(CellMedium<3>);
} // namespace dealpw::internal::plane_waves
