// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_plane_waves_form_cell_blocks_h
#define dealpw_plane_waves_form_cell_blocks_h

#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

#include <dealpw/fe_plane_wave.h>

#include <vector>

#include "base/compat.h"
#include "base/points.h"
#include "system/blocks.h"

namespace dealpw::internal
{

  template <int dim>
  const FE_PlaneWave<dim> &
  plane_wave_element(const dealii::DoFHandler<dim> &dof_handler)
  {
    if (dof_handler.get_fe_collection().size() == 1)
      if (const auto *const fe =
            dynamic_cast<const FE_PlaneWave<dim> *>(&dof_handler.get_fe()))
        return *fe;
    throw Error("The DoFHandler must use one FE_PlaneWave. Call "
                "distribute_dofs() with it first.");
  }


  /** Names the locally owned and ghost cells of a mesh as blocks. */
  template <int dim>
  class CellBlocks
  {
  public:
    using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

    /** Collective. */
    explicit CellBlocks(const dealii::DoFHandler<dim> &dof_handler)
      : communicator(compat::communicator_of(dof_handler.get_triangulation()))
      , size(plane_wave_element(dof_handler).directions().size())
    {
      for (const Cell &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          owned.push_back(cell);
        else if (cell->is_ghost())
          ghosts.push_back(cell);

      if (dynamic_cast<const dealii::parallel::TriangulationBase<dim> *>(
            &dof_handler.get_triangulation()))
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
