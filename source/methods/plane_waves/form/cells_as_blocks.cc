// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/face_block_matrix.h>

#include <algorithm>

#include "methods/plane_waves/element/wave_space.h"
#include "methods/plane_waves/form/cell_blocks.h"
#include "parallel/threads.h"
#include "solvers/system/matrix_data.h"

// Each cell of an FE_PlaneWave space is one block of the system.

namespace dealpw
{
  using namespace dealii;
  using namespace dealpw::internal;

  namespace
  {
    template <int dim>
    std::shared_ptr<const DofMap>
    make_dof_map(const DoFHandler<dim> &dof_handler)
    {
      const CellBlocks<dim> cells(dof_handler);
      auto map = std::make_shared<DofMap>();
      map->communicator = cells.communicator;
      map->block_size = cells.size;
      map->owned_dofs = dof_handler.locally_owned_dofs();

      std::vector<std::pair<Block, typename CellBlocks<dim>::Cell>> sorted;
      for (const auto *const list : {&cells.owned, &cells.ghosts})
        for (const auto &cell : *list)
          sorted.emplace_back(cells(cell), cell);
      std::sort(sorted.begin(), sorted.end(), [](const auto &a, const auto &b) {
        return a.first < b.first;
      });

      std::vector<types::global_dof_index> indices(2 * cells.size);
      map->indices.reserve(sorted.size() * indices.size());
      for (const auto &[block, cell] : sorted)
        {
          cell->get_dof_indices(indices);
          map->blocks.push_back(block);
          map->indices.insert(map->indices.end(),
                              indices.begin(),
                              indices.end());
          if (cell->is_locally_owned())
            map->sort_keys.push_back(sort_key(cell->center()));
        }

      if (const auto &space = plane_wave_element(dof_handler).wave_space();
          space.has_standing_waves())
        fail_together(cells.communicator, [&] {
          map->rotations.resize(sorted.size());
          parallel_ranges(sorted.size(),
                          [&](const std::size_t begin, const std::size_t end) {
                            for (std::size_t i = begin; i < end; ++i)
                              map->rotations[i] =
                                space.on_cell(sorted[i].second).basis->rotation;
                          });
        });

      if (!cells.owned.empty())
        {
          map->first_owned = map->place_of(cells(cells.owned.front()));
          const auto *const owned = map->indices_of(cells(cells.owned.front()));
          if (!std::is_sorted(owned, owned + 2 * map->n_owned()))
            for (std::size_t i = 0; i < 2 * map->n_owned(); ++i)
              map->positions.push_back(
                map->owned_dofs.index_within_set(owned[i]));
        }
      return map;
    }
  } // namespace


  template <int dim>
  FaceBlockMatrix::FaceBlockMatrix(const DoFHandler<dim, dim> &dof_handler)
    : shared_data(std::make_shared<MatrixData>())
  {
    shared_data->dofs = make_dof_map(dof_handler);
  }


  template FaceBlockMatrix::FaceBlockMatrix(const DoFHandler<2> &);
  template FaceBlockMatrix::FaceBlockMatrix(const DoFHandler<3> &);
} // namespace dealpw
