// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/exceptions.h>

#include "geometry/chart_manifold.h"
#include "geometry/curve_mesher.h"
#include "geometry/extrusion.h"
#include "geometry/fitted_mesh.h"
#include "geometry/import.h"
#include "geometry/triangulations.h"
#include "problem/jump_finder.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    constexpr std::size_t most_points = 12000;

    /** Finds points on the jumps of a fluid. */
    class Scan
    {
    public:
      Scan(const Box &box, const GridLines &breaks, const Fluid<2> &fluid)
        : map(box)
        , breaks(breaks)
        , fluid(fluid)
      {
        map.between = [this](const PlanePoint from, const PlanePoint to) {
          const double length = std::abs(to - from);
          const auto point_at = [&](const double x) {
            return from + x / length * (to - from);
          };
          std::vector<double> found;
          if (length > 0)
            JumpFinder{[&](const double x) { return at(point_at(x)); },
                       map.rounding / 2,
                       found}
              .search(0, length, at(from), at(to));
          std::vector<PlanePoint> jumps(found.size());
          std::transform(found.begin(), found.end(), jumps.begin(), point_at);
          return jumps;
        };
      }

      /** Those between the points of a lattice, except at the breaks. */
      void
      add_lattice(const BoundingBox<2> &region, const double n_points)
      {
        // With equal steps, a thin diagonal layer could pass between all
        // points.
        const double n_columns =
          std::clamp(std::sqrt(1.1 * n_points * region.side_length(0) /
                               region.side_length(1)),
                     8.,
                     n_points / 8);
        const std::array<std::size_t, 2> counts{
          {static_cast<std::size_t>(n_columns),
           static_cast<std::size_t>(n_points / n_columns)}};

        // The lattice reaches the rim, and its inner lines avoid round numbers.
        std::array<std::vector<double>, 2> lines;
        for (unsigned int d = 0; d < 2; ++d)
          for (std::size_t i = 0; i < counts[d]; ++i)
            lines[d].push_back(
              std::clamp(region.lower_bound(d) + region.side_length(d) *
                                                   (i - 0.381966) /
                                                   (counts[d] - 1.9),
                         map.box.lower[d] + 2 * map.resolution,
                         map.box.upper[d] - 2 * map.resolution));
        std::vector<Substance> values;
        for (const double y : lines[1])
          for (const double x : lines[0])
            values.push_back(at({x, y}));

        for (unsigned int d = 0; d < 2; ++d)
          for (std::size_t line = 0; line < counts[1 - d]; ++line)
            {
              const auto value = [&](const std::size_t i) {
                return values[d == 0 ? i + line * counts[0] :
                                       line + i * counts[0]];
              };
              const auto point = [&](const std::size_t i) {
                return d == 0 ? PlanePoint(lines[0][i], lines[1][line]) :
                                PlanePoint(lines[0][line], lines[1][i]);
              };

              // A smooth change is like the one before it.
              double before = 0;
              for (std::size_t i = 1;
                   i < counts[d] && points.size() < most_points;
                   ++i)
                if (const double change =
                      change_between(value(i - 1), value(i));
                    change > 1.5 * std::exchange(before, change) + 1e-6 &&
                    std::lower_bound(breaks[d].begin(),
                                     breaks[d].end(),
                                     lines[d][i - 1]) ==
                      std::upper_bound(breaks[d].begin(),
                                       breaks[d].end(),
                                       lines[d][i]))
                  add_between(point(i - 1), point(i));
            }
      }

      /** Those around the middle of a narrow part. Returns whether there are
       * any. */
      bool
      add_around(const BoundingBox<2> &part)
      {
        const std::size_t before = points.size();
        const PlanePoint center(part.center()[0], part.center()[1]);
        for (const double x : {-0.71, 0.67})
          for (const double y : {-0.73, 0.61})
            add_between(center,
                        {std::clamp(center.real() + x * part.side_length(0),
                                    map.inner.lower[0] + map.resolution,
                                    map.inner.upper[0] - map.resolution),
                         std::clamp(center.imag() + y * part.side_length(1),
                                    map.inner.lower[1] + map.resolution,
                                    map.inner.upper[1] - map.resolution)});
        return points.size() > before;
      }

      /** Those at the breaks, however thin the layers between them are. */
      void
      add_breaks()
      {
        constexpr unsigned int n = 64;
        const auto &[lower, upper] = map.box;
        for (unsigned int d = 0; d < 2; ++d)
          for (const double plane : breaks[d])
            for (unsigned int i = 0; i < n && points.size() < most_points; ++i)
              {
                const double along =
                  lower[1 - d] +
                  (upper[1 - d] - lower[1 - d]) * (i + 0.381966) / n;
                const PlanePoint point =
                  d == 0 ? PlanePoint(plane, along) : PlanePoint(along, plane);
                const PlanePoint step =
                  map.resolution * (d == 0 ? 1. : PlanePoint(0, 1));
                add_between(point - step, point + step);
              }
      }

      bool
      is_on_break(const PlanePoint point) const
      {
        bool is_on = false;
        for (unsigned int d = 0; d < 2; ++d)
          {
            const double level = d == 0 ? point.real() : point.imag();
            const auto next = std::lower_bound(breaks[d].begin(),
                                               breaks[d].end(),
                                               level - map.resolution);
            is_on |= next != breaks[d].end() && *next < level + map.resolution;
          }
        return is_on;
      }

      JumpMap map;
      std::vector<PlanePoint> points;

    private:
      /** The fluid need not be defined outside the box. */
      Substance
      at(const PlanePoint point) const
      {
        Point<2> inside(point.real(), point.imag());
        for (unsigned int d = 0; d < 2; ++d)
          inside[d] =
            std::clamp(inside[d], map.inner.lower[d], map.inner.upper[d]);
        return fluid.at({inside});
      }

      void
      add_between(const PlanePoint from, const PlanePoint to)
      {
        for (const PlanePoint point : map.between(from, to))
          points.push_back(point);
      }

      const GridLines &breaks;
      const Fluid<2> &fluid;
    };


    /** A fluid as the cells see it, which may reach a little across its jumps.
     */
    class OwnSide
    {
    public:
      OwnSide(const Fluid<2> &fluid, const Triangulation<2> &mesh)
        : at(fluid.at)
      {
        std::map<types::material_id, double> greatest_areas;
        for (const auto &cell : mesh.active_cell_iterators())
          if (double &area = greatest_areas[cell->material_id()];
              cell->measure() > area)
            {
              area = cell->measure();
              usual[cell->material_id()] = at({cell->center()});
            }
      }

      Substance
      operator()(const FluidPoint<2> &point) const
      {
        const Substance own = at({point.position});
        if (change_between(own, usual.at(point.material_id)) == 0)
          return own;

        // Beyond a jump, the first step towards the center changes it most.
        const Tensor<1, 2> step = 2e-4 * (point.cell_center - point.position);
        const Substance inner = at({point.position + step});
        return change_between(own, inner) >
                   4 * change_between(inner, at({point.position + 2 * step})) ?
                 inner :
                 own;
      }

    private:
      std::function<Substance(const FluidPoint<2> &)> at;

      /** That at one point of each region, and so at all if it is uniform. */
      std::map<types::material_id, Substance> usual;
    };
  } // namespace


  bool
  fit_mesh_to_jumps(const Box &box,
                    const GridLines &breaks,

                    const double accuracy,
                    Fluid<2> &fluid,
                    Triangulation<2> &mesh)
  {
    Scan scan(box, breaks, fluid);
    const BoundingBox<2> whole(
      {{box.lower[0], box.lower[1]}, {box.upper[0], box.upper[1]}});
    if (std::min(whole.side_length(0), whole.side_length(1)) <
        100 * scan.map.least_length)
      return false;
    scan.add_lattice(whole, 256 * 256);
    std::vector<BoundingBox<2>> smooth_parts;
    for (const BoundingBox<2> &part :
         fluid.narrow_parts.value_or(std::vector<BoundingBox<2>>()))
      if (!scan.add_around(part))
        smooth_parts.push_back(part);
    if (std::all_of(scan.points.begin(),
                    scan.points.end(),
                    [&](const PlanePoint point) {
                      return scan.is_on_break(point);
                    }))
      return false;
    scan.add_breaks();
    if (scan.points.size() >= most_points)
      return false;

    std::vector<JumpCurve> curves = trace_jumps(scan.map, scan.points);
    if (curves.empty())
      return false;
    std::optional<ElementMesh> elements =
      mesh_along_curves(scan.map, std::move(curves), accuracy);
    if (!elements)
      return false;
    ImportedMesh imported;
    try
      {
        imported = import_elements(std::move(*elements), 2, {});
      }
    catch (const Error &)
      {
        // Some triangle is folded, and too small to be split.
        return false;
      }

    // Far from the origin, rounding may bend the sides, which then take no
    // layer.
    Triangulation<2> trial;
    create_triangulation(imported, trial);
    if (!open_faces_inside_box(to_coarse_mesh(trial), {}).empty())
      return false;
    mesh.clear();
    create_triangulation(imported, mesh);
    fluid.at = OwnSide(fluid, mesh);
    fluid.narrow_parts = smooth_parts;
    return true;
  }
} // namespace dealpw::internal
