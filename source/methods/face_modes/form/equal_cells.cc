// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cstdint>
#include <cstring>
#include <map>

#include "base/random_bits.h"
#include "methods/face_modes/form/cell_form.h"
#include "parallel/threads.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    using Fingerprint = std::array<std::uint64_t, 2>;

    /** Equal for cells whose Responses are equal up to rounding. */
    template <int dim>
    Fingerprint
    fingerprint(const Space<dim> &space, const LocalCell<dim> &cell)
    {
      const CellForm<dim> form(space, cell);
      Fingerprint result{{1, 2}};
      const auto include = [&](const double value) {
        // The last 12 bits hold the rounding errors of the vertices.
        std::uint64_t bits = 0;
        std::memcpy(&bits, &value, sizeof(bits));
        result[0] = random_bits(result[0] ^ (bits + 2048) >> 12);
        result[1] += result[0];
      };
      include(cell.unit);
      include(cell.tiling.degree);
      for (const TileAxis &axis : cell.tiling.axes)
        {
          std::for_each(axis.cuts.begin(), axis.cuts.end(), include);
          std::for_each(axis.first_pieces.begin(),
                        axis.first_pieces.end(),
                        include);
          include(axis.samples_per_piece);
        }
      for (const FormTerm &term : form.terms)
        {
          std::for_each(term.factors.begin(), term.factors.end(), include);
          for (const Complex &value : term.coefficient)
            {
              include(value.real());
              include(value.imag());
            }
        }
      for (std::size_t p = 0; p < cell.mortars.size(); ++p)
        {
          const Mortar &mortar = cell.mortars[p];
          include(4 * mortar.face + (mortar.is_open ? 2 : 0) +
                  (mortar.is_owner ? 1 : 0));
          include(mortar.wave_number);
          include(mortar.density);
          for (unsigned int c = 0; c < 2; ++c)
            for (const double value : {1. * mortar.axes[c],
                                       mortar.from[c],
                                       mortar.to[c],
                                       1. * mortar.modes[c],
                                       mortar.lengths[c]})
              include(value);
          std::for_each(form.mortar_weights[p].begin(),
                        form.mortar_weights[p].end(),
                        include);
        }
      return result;
    }
  } // namespace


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
        for (const Mortar &mortar : cell.mortars)
          {
            include(mortar.wave_number);
            include(mortar.block.size);
          }
        ++counts[outlines[c]];
      }


    std::vector<Fingerprint> fingerprints(outlines.size());
    parallel_for(outlines.size(), [&](const std::size_t c) {
      const LocalCell<dim> &cell = space.cells[c];
      fingerprints[c] = counts.at(outlines[c]) == 1 ? Fingerprint{{0, c}} :
                                                      fingerprint(space, cell);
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
