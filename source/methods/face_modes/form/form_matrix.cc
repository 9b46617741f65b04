// SPDX-License-Identifier: LGPL-2.1-or-later

#include <numeric>

#include "methods/face_modes/form/form.h"
#include "parallel/messages.h"

// The cells' Responses as the terms of a matrix, and the numbers of its
// unknowns.
namespace dealpw::internal::face_modes
{
  namespace
  {
    /** The unknowns are numbered rank by rank, and block by block. */
    template <int dim>
    std::shared_ptr<DofMap>
    make_dof_map(const Space<dim> &space)
    {
      auto map = std::make_shared<DofMap>();
      map->communicator = space.communicator;
      map->sort_keys = space.sort_keys;
      std::size_t n_owned = 0;
      for (const Block &block : space.owned_blocks)
        n_owned += block.size;
      const auto counts =
        concatenate(space.communicator, std::vector<std::size_t>{2 * n_owned});
      const std::size_t first =
        std::accumulate(counts.begin(),
                        counts.begin() + this_rank(space.communicator),
                        std::size_t{0});
      map->owned_dofs.set_size(
        std::accumulate(counts.begin(), counts.end(), std::size_t{0}));
      map->owned_dofs.add_range(first, first + 2 * n_owned);
      map->owned_dofs.compress();
      return map;
    }


    /** Each term learns the indices of its unknowns as if they were values. */
    void
    list_indices(const MatrixData &data, DofMap &map)
    {
      const Matrix numbers(map.n_owned(), 1);
      for (std::size_t i = 0; i < numbers.rows; ++i)
        numbers(i, 0) = map.owned_dofs.nth_index_in_set(2 * i);
      const Matrix panels = data.exchange.gather(numbers);
      std::map<Block, DofMap::Index> firsts;
      for (std::size_t panel = 0; panel < data.terms.size(); ++panel)
        {
          const Complex *number = data.exchange.run(panels, panel, 1).data;
          for (const Block &block :
               data.terms[data.term_of_panel[panel]].blocks)
            {
              firsts[block] = static_cast<DofMap::Index>(number->real());
              number += block.size;
            }
        }
      for (const auto &[block, first] : firsts)
        {
          map.blocks.push_back(block);
          map.starts.push_back(map.indices.size());
          for (unsigned int i = 0; i < 2 * block.size; ++i)
            map.indices.push_back(first + i);
        }
    }
  } // namespace


  template <int dim>
  void
  Form<dim>::make_matrix()
  {
    const auto data = std::make_shared<MatrixData>();
    const std::shared_ptr<DofMap> dofs = make_dof_map(space);
    data->dofs = dofs;
    data->has_large_kernels = true;
    std::vector<std::vector<Block>> check_panels(space.cells.size());
    for (std::size_t c = 0; c < space.cells.size(); ++c)
      {
        data->factored.push_back(group_of[c]->response);
        Term &term = data->terms.emplace_back();
        for (const Mortar &mortar : space.cells[c].mortars)
          if (!mortar.is_open)
            {
              term.blocks.push_back(mortar.block);
              check_panels[c].push_back(
                {mortar.block.rank, mortar.block.index, mortar.n_checks()});
            }
      }
    data->compress();
    list_indices(*data, *dofs);
    panels.resize(space.cells.size());
    for (std::size_t panel = 0; panel < panels.size(); ++panel)
      panels[data->term_of_panel[panel]] = panel;
    checks = BlockExchange(space.communicator,
                           space.owned_blocks.size(),
                           check_panels);
    system_matrix = FaceBlockMatrix(data);
  }


  template void
  Form<2>::make_matrix();
  template void
  Form<3>::make_matrix();
} // namespace dealpw::internal::face_modes
