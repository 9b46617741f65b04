// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <limits>

#include "geometry/surfaces/body_geometry.h"
#include "methods/plane_waves/box_cells.h"
#include "methods/plane_waves/cost.h"
#include "methods/plane_waves/tuning.h"


namespace dealpw::internal::plane_waves
{
  namespace
  {
    unsigned int
    cells_along(const Box &box, const unsigned int axis, const double width)
    {
      const double n = (box.upper[axis] - box.lower[axis]) / width;
      return static_cast<unsigned int>(
        std::clamp(std::ceil(n - 1e-9), 2., 1e9));
    }


    /** Lines from end to end of an axis, no more than `width` apart, and on the
     * planes. */
    std::vector<double>
    lines_through(const Box &box,
                  const unsigned int axis,
                  std::vector<double> planes,
                  const double width)
    {
      const double least = planes.empty() ? 2 : 1;
      planes.push_back(box.upper[axis]);
      std::vector<double> lines{box.lower[axis]};
      for (const double end : planes)
        {
          const double start = lines.back();
          const auto n = static_cast<unsigned int>(
            std::clamp(std::ceil((end - start) / width - 1e-9), least, 1e6));
          for (unsigned int i = 1; i < n; ++i)
            lines.push_back(start + (end - start) * i / n);
          lines.push_back(end);
        }
      return lines;
    }


    /**
     * Cells with faces on some of the planes, the earlier ones first. Waves
     * converge far faster on a cell that has a body's edge on its own edge,
     * than on one that reaches around it.
     */
    BoxCells
    cells_on_planes(const unsigned int dimension,
                    const Box &box,
                    const GridLines &planes,
                    double width)
    {
      double longest = 0;
      for (unsigned int d = 0; d < dimension; ++d)
        longest = std::max(longest, box.upper[d] - box.lower[d]);
      width = std::min(width, longest / 3);

      BoxCells cells;
      for (unsigned int d = 0; d < dimension; ++d)
        {
          std::vector<double> taken{box.lower[d], box.upper[d]};
          for (const double level : planes[d])
            if (level > box.lower[d] && level < box.upper[d] &&
                taken.size() < 6 + cells_along(box, d, width) / 2 &&
                std::all_of(taken.begin(), taken.end(), [&](const double old) {
                  return std::abs(level - old) > width / 4;
                }))
              taken.push_back(level);
          std::sort(taken.begin(), taken.end());
          cells.lines[d] =
            lines_through(box, d, {taken.begin() + 1, taken.end() - 1}, width);
          cells.counts.push_back(cells.lines[d].size() - 1);
        }
      return cells;
    }
  } // namespace


  template <int dim>
  BoxCells
  box_cells(const Context<dim> &context, bool &follows_medium)
  {
    const PreparedProblem<dim> &problem = *context.problem;
    const FluidInBox<dim> &fluid = *problem.fluid_in_box;
    const Box &box = problem.bounds;
    follows_medium = problem.options.cells.empty() ||
                     fluid.is_constant_on(problem.given_cells());
    if (!problem.options.cells.empty())
      return {problem.options.cells, {}};

    const double wave_number = context.angular_frequency / fluid.least_speed;
    double width = preferred_phase(context, wave_number) / wave_number;
    if (problem.bodies)
      {
        width =
          std::min(width,
                   tuning::in(dim).greatest_phase_with_bodies / wave_number);
        const GridLines edges = problem.bodies->geometry().planes_of_edges();
        if (problem.fluid.variation == Fluid<dim>::uniform &&
            edges[0].size() + edges[1].size() + edges[2].size() > 0)
          return cells_on_planes(dim, box, edges, width);
      }

    // Flat layers make no corners, so their cells may be as thin as they are.
    // Equal cells are kept if they are nearly as few, as they share more.
    if (fluid.is_layered())
      {
        BoxCells layered;
        bool may_be_equal = true;
        for (unsigned int d = 0; d < dim; ++d)
          {
            layered.lines[d] = lines_through(box, d, fluid.breaks[d], width);
            const unsigned int count =
              layered.counts.emplace_back(layered.lines[d].size() - 1);
            may_be_equal = may_be_equal && count < 10000 &&
                           fluid.fitting_slabs(d, cells_along(box, d, width))
                               .value_or(10 * count) <= 1.2 * count + 1;
          }
        if (!may_be_equal)
          return layered;
      }

    Counts cells(dim, 2);
    const auto narrowest = [&] {
      double least = std::numeric_limits<double>::max();
      for (unsigned int d = 0; d < dim; ++d)
        least = std::min(least, (box.upper[d] - box.lower[d]) / cells[d]);
      return least;
    };

    // The second pass shortens cells that the medium has made long and thin.
    for (unsigned int pass = 0; pass < 2; ++pass)
      {
        width = std::min(width, 2 * narrowest());
        for (unsigned int d = 0; d < dim; ++d)
          {
            const unsigned int least = cells_along(box, d, width);
            const std::optional<unsigned int> slabs =
              fluid.fitting_slabs(d, least);
            follows_medium = follows_medium && slabs;
            cells[d] = slabs.value_or(least);
          }
      }

    // No cells fit the medium, so take small ones. Even counts give them
    // parents, against which the error of sampling is measured.
    width = std::min({width, 2 / wave_number, narrowest()});
    for (unsigned int d = 0; d < dim && !follows_medium; ++d)
      cells[d] = 2 * cells_along(box, d, 2 * width);
    return {cells, {}};
  }


  template BoxCells
  box_cells(const Context<2> &, bool &);
  template BoxCells
  box_cells(const Context<3> &, bool &);
} // namespace dealpw::internal::plane_waves
