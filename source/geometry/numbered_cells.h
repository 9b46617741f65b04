// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_geometry_numbered_cells_h
#define dealpw_geometry_numbered_cells_h

#include <deal.II/distributed/tria_base.h>

#include <vector>

#include "base/compat.h"
#include "solvers/system/blocks.h"

namespace dealpw::internal
{
  /** Names the locally owned and ghost cells of a mesh as blocks. `Mesh` is a
   * Triangulation or a DoFHandler. */
  template <typename Mesh>
  class NumberedCells
  {
  public:
    using Cell = typename Mesh::active_cell_iterator;

    /** Collective. */
    NumberedCells(const Mesh &mesh, const unsigned int size)
      : communicator(compat::communicator_of(mesh.get_triangulation()))
      , size(size)
    {
      for (const Cell &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned())
          owned.push_back(cell);
        else if (cell->is_ghost())
          ghosts.push_back(cell);

      if (dynamic_cast<
            const dealii::parallel::TriangulationBase<Mesh::dimension> *>(
            &mesh.get_triangulation()))
        {
          first_cells.push_back(0);
          for (const std::size_t count :
               dealii::Utilities::MPI::all_gather(communicator, owned.size()))
            first_cells.push_back(first_cells.back() + count);
          std::sort(owned.begin(),
                    owned.end(),
                    [](const Cell &a, const Cell &b) {
                      return a->global_active_cell_index() <
                             b->global_active_cell_index();
                    });
        }
    }

    template <typename Iterator>
    Block
    operator()(const Iterator &cell) const
    {
      if (first_cells.empty())
        return {0, cell->active_cell_index(), size};
      const unsigned int rank = cell->subdomain_id();
      return {rank,
              static_cast<unsigned int>(cell->global_active_cell_index() -
                                        first_cells[rank]),
              size};
    }

    MPI_Comm communicator;

    /** The complex unknowns of a cell. */
    unsigned int size;

    /** In the order of their block indices. */
    std::vector<Cell> owned;
    std::vector<Cell> ghosts;

  private:
    std::vector<std::size_t> first_cells;
  };
} // namespace dealpw::internal

#endif
