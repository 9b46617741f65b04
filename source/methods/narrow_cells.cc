// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "base/text.h"
#include "methods/limits.h"
#include "methods/narrow_cells.h"
#include "methods/scan.h"
#include "parallel/messages.h"

namespace dealpw::internal
{
  namespace
  {
    /** The least side that the breaks do not already bound. */
    template <int dim>
    double
    unresolved_width(const dealii::BoundingBox<dim> &part,
                     const GridLines &breaks)
    {
      double width = std::numeric_limits<double>::max();
      for (unsigned int a = 0; a < dim; ++a)
        {
          const double side = part.side_length(a);
          const auto is_break = [&](const double level) {
            const auto next = std::lower_bound(breaks[a].begin(),
                                               breaks[a].end(),
                                               level - side / 8);
            return next != breaks[a].end() && *next < level + side / 8;
          };
          if (!is_break(part.lower_bound(a)) || !is_break(part.upper_bound(a)))
            width = std::min(width, side);
        }
      return width;
    }
  } // namespace


  template <int dim>
  std::vector<bool>
  find_coarse_cells(const CellMedium<dim> &medium)
  {
    const PreparedProblem<dim> &problem = medium.problem();
    std::vector<bool> flags(medium.domain->triangulation.n_active_cells());
    const Boxes<dim> parts = narrow_parts_of(problem);
    if (parts.empty())
      return flags;
    std::vector<double> widths(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i)
      widths[i] = unresolved_width(parts[i], problem.breaks());

    // Each method has several points on a sixth of a wavelength, and on a
    // quarter of a cell.
    for (const auto &cell : medium.domain->physical_cells())
      {
        const double least = std::min(1 / std::abs(medium.at(cell).wave_number),
                                      cell->diameter() / std::sqrt(dim) / 4);
        const dealii::BoundingBox<dim> box = cell->bounding_box();
        for (std::size_t i = 0; i < parts.size(); ++i)
          if (widths[i] < least && box.get_neighbor_type(parts[i]) !=
                                     dealii::NeighborType::not_neighbors)
            flags[cell->active_cell_index()] = true;
      }
    return flags;
  }


  template <int dim>
  CellMedium<dim>
  refine_at_narrow_parts(CellMedium<dim> medium)
  {
    const PreparedProblem<dim> &problem = medium.problem();
    const Boxes<dim> parts = narrow_parts_of(problem);
    if (parts.size() >= most_narrow_parts)
      medium.context.observer->warn(
        join("the medium and the sources have over ",
             most_narrow_parts,
             " narrow parts, and the further ones may go unseen. A mesh that "
             "fits them avoids that"));
    while (true)
      {
        const std::vector<bool> flags = find_coarse_cells(medium);
        const double n_flags =
          reduced(problem.machine.communicator,
                  MPI_SUM,
                  static_cast<double>(
                    std::count(flags.begin(), flags.end(), true)));
        if (n_flags == 0)
          return medium;
        const std::string cause =
          "the cells are too large for " + describe_narrow_parts(parts);
        if (!problem.searches && !problem.may_refine)
          {
            medium.context.observer->warn(
              cause + ", which no estimate sees. Set Cells to auto");
            return medium;
          }
        const double n_cells =
          static_cast<double>(
            medium.domain->triangulation.n_global_active_cells()) +
          (2U << dim) * n_flags;
        if (const std::string limit =
              exceeded_limit(problem.options,
                             problem.machine,
                             least_size_of(dim, n_cells).times(10));
            !limit.empty())
          refuse("the problem is too large: ",
                 cause,
                 ". If they are halved, ",
                 limit);
        medium = medium.on(medium.domain->refined([&](auto &mesh) {
          for (const auto &cell : mesh.active_cell_iterators())
            if (flags[cell->active_cell_index()])
              cell->set_refine_flag();
        }));
      }
  }


  template std::vector<bool>
  find_coarse_cells(const CellMedium<2> &);
  template CellMedium<2> refine_at_narrow_parts(CellMedium<2>);

  template std::vector<bool>
  find_coarse_cells(const CellMedium<3> &);
  template CellMedium<3> refine_at_narrow_parts(CellMedium<3>);
} // namespace dealpw::internal
