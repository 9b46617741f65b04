// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/grid_tools.h>

#include "base/points.h"
#include "geometry/cell_graph.h"
#include "geometry/numbered_cells.h"

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * Set the bounding box of the whole mesh in `graph`, and whether the cells
     * form a lattice in it.
     */
    template <int dim>
    void
    measure_mesh(const NumberedCells<Triangulation<dim>> &cells,
                 BlockGraph &graph)
    {
      // For each axis: the two ends of the mesh, and the widest and narrowest
      // cell. Minima are negated, so that one MPI_MAX reduces all. The last
      // entry is the largest fraction of its bounding box that a cell leaves
      // empty.
      std::vector<double> extremes(4 * dim + 1,
                                   std::numeric_limits<double>::lowest());
      const auto raise = [&](const std::size_t i, const double value) {
        extremes[i] = std::max(extremes[i], value);
      };
      for (const auto &cell : cells.owned)
        {
          const BoundingBox<dim> box = cell->bounding_box();
          for (std::size_t a = 0; a < dim; ++a)
            {
              raise(4 * a, box.upper_bound(a));
              raise(4 * a + 1, -box.lower_bound(a));
              raise(4 * a + 2, box.side_length(a));
              raise(4 * a + 3, -box.side_length(a));
            }
          raise(extremes.size() - 1, 1 - cell->measure() / box.volume());
        }
      reduce(graph.communicator, MPI_MAX, extremes);

      constexpr double tolerance = 1e-6;
      constexpr double most_slices = 1 << 20;
      graph.is_lattice = extremes.back() < tolerance;
      for (std::size_t a = 0; a < dim; ++a)
        {
          graph.upper[a] = extremes[4 * a];
          graph.lower[a] = -extremes[4 * a + 1];
          const double widest = extremes[4 * a + 2];
          const double n_slices = (graph.upper[a] - graph.lower[a]) / widest;
          graph.is_lattice &=
            widest + extremes[4 * a + 3] < tolerance * widest &&
            n_slices < most_slices;
          graph.lattice[a] = std::lround(std::min(n_slices, most_slices));
        }
    }
  } // namespace


  template <int dim>
  BlockGraph
  cell_graph(const Triangulation<dim> &triangulation,
             const unsigned int block_size)
  {
    const NumberedCells<Triangulation<dim>> cells(triangulation, block_size);
    BlockGraph graph;
    graph.communicator = cells.communicator;
    graph.dimension = dim;
    graph.n_global_blocks = triangulation.n_global_active_cells();
    graph.n_user_indices = triangulation.n_active_cells();
    measure_mesh(cells, graph);

    std::vector<unsigned int> numbers(graph.n_user_indices);
    for (const auto *const list : {&cells.owned, &cells.ghosts})
      for (const auto &cell : *list)
        {
          numbers[cell->active_cell_index()] = graph.blocks.size();
          graph.blocks.push_back(cells(cell));
        }

    std::vector<typename Triangulation<dim>::active_cell_iterator> adjacent;
    for (const auto &cell : cells.owned)
      {
        graph.positions.push_back(to_position<dim>(cell->center()));
        graph.user_indices.push_back(cell->active_cell_index());

        auto &neighbors = graph.neighbors.emplace_back();
        GridTools::get_active_neighbors<Triangulation<dim>>(cell, adjacent);
        for (const auto &other : adjacent)
          neighbors.push_back(numbers[other->active_cell_index()]);
      }
    return graph;
  }


  template BlockGraph
  cell_graph(const Triangulation<2> &, unsigned int);
  template BlockGraph
  cell_graph(const Triangulation<3> &, unsigned int);
} // namespace dealpw::internal
