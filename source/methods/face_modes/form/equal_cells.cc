// SPDX-License-Identifier: LGPL-2.1-or-later

#include <map>

#include "methods/face_modes/form/cell_form.h"
#include "methods/face_modes/form/equal_cells.h"
#include "parallel/threads.h"

namespace dealpw::internal::face_modes
{
  template <int dim>
  std::vector<std::vector<std::size_t>>
  group_equal_cells(const Space<dim> &space)
  {
    // A fingerprint samples the whole medium, so most cells are told apart by
    // what is known already. Single precision hides the rounding errors.
    std::vector<std::vector<float>> outlines(space.cells.size());
    std::map<std::vector<float>, unsigned int> counts;
    for (std::size_t c = 0; c < outlines.size(); ++c)
      {
        const LocalCell<dim> &cell = space.cells[c];
        const auto include = [&](const double value) {
          outlines[c].push_back(static_cast<float>(value));
        };
        include(space.summary(cell.iterator).wave_number);
        for (unsigned int a = 0; a < dim; ++a)
          include(cell.shape.lengths[a]);
        for (const Port &port : cell.ports)
          {
            include(port.wave_number);
            include(port.block.size);
          }
        ++counts[outlines[c]];
      }

    using Fingerprint = typename CellForm<dim>::Fingerprint;
    std::vector<Fingerprint> fingerprints(outlines.size());
    parallel_for(outlines.size(), [&](const std::size_t c) {
      const LocalCell<dim> &cell = space.cells[c];
      fingerprints[c] = counts.at(outlines[c]) == 1 ?
                          Fingerprint{{0, c}} :
                          CellForm<dim>(space, cell).fingerprint(cell);
    });

    std::map<Fingerprint, std::size_t> numbers;
    std::vector<std::vector<std::size_t>> groups;
    for (std::size_t c = 0; c < fingerprints.size(); ++c)
      {
        const auto [entry, is_new] =
          numbers.try_emplace(fingerprints[c], groups.size());
        if (is_new)
          groups.emplace_back();
        groups[entry->second].push_back(c);
      }
    return groups;
  }


  template std::vector<std::vector<std::size_t>>
  group_equal_cells(const Space<2> &);
  template std::vector<std::vector<std::size_t>>
  group_equal_cells(const Space<3> &);
} // namespace dealpw::internal::face_modes
