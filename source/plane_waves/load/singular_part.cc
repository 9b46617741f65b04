// SPDX-License-Identifier: LGPL-2.1-or-later

#include "plane_waves/load/singular_part.h"

namespace dealpw::internal
{
  template <int dim>
  std::shared_ptr<const SingularPart<dim>>
  SingularPart<dim>::of(const Form<dim> &form,
                        const dealii::Point<dim> &source,
                        const Boundary boundary)
  {
    std::array<double, dim + 1> key{{static_cast<double>(boundary)}};
    for (unsigned int a = 0; a < dim; ++a)
      key[1 + a] = source[a];
    auto &known = form.singular_parts;
    if (const auto entry = known.find(key); entry != known.end())
      return entry->second;

    const bool reflects = boundary != Boundary::is_transparent;
    const SourcePatch<dim> patch(form, source, reflects);
    const auto part = std::make_shared<SingularPart<dim>>();
    part->given_position = source;
    part->position = patch.source;
    part->home = patch.home;
    part->step_phase = patch.step_phase;
    part->is_on_soft_wall = patch.is_on_soft_wall;
    part->first_guess = boundary == Boundary::mirrors ?
                          MirrorImages<dim>(form, patch.source) :
                          MirrorImages<dim>(patch.source);
    if (!patch.reflectors.empty() && !patch.is_on_soft_wall)
      part->fit = SourceFit<dim>(form, patch, part->first_guess, reflects);

    // Only a fit takes much memory, and an array has thousands of sources.
    const auto has_fit = [](const auto &entry) {
      const auto &cells = entry.second->fit.corrections;
      return !cells.empty() && !cells.begin()->second.poles.empty();
    };
    if (known.size() % 256 == 0 &&
        (known.size() >= 16384 ||
         std::count_if(known.begin(), known.end(), has_fit) > 128))
      known.clear();
    return known[key] = part;
  }


  template <int dim>
  bool
  SingularPart<dim>::reaches(const CellWaves<dim> &waves) const
  {
    // Beyond this many half diagonals, a cell's waves converge fast to the
    // source's field. Stored solution vectors depend on the number.
    constexpr double half_diagonals = 4.1;
    const double reach = half_diagonals * waves.longest_side / 2;
    return !is_on_soft_wall &&
           waves.center.distance_square(given_position) < dim * reach * reach;
  }


  template <int dim>
  const CellCorrection<dim> *
  SingularPart<dim>::correction_on(const Block &cell) const
  {
    const auto entry = fit.corrections.find(cell);
    return entry == fit.corrections.end() ? nullptr : &entry->second;
  }


  template struct SingularPart<2>;
  template struct SingularPart<3>;
} // namespace dealpw::internal
