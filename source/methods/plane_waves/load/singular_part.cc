// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/plane_waves/load/singular_part.h"
#include "problem/crowds.h"

namespace dealpw::internal
{
  template <int dim>
  std::shared_ptr<const SingularPart<dim>>
  SingularPart<dim>::of(const Form<dim> &form,
                        const dealii::Point<dim> &source,
                        const Boundary boundary,
                        const std::size_t n_sources)
  {
    // In a crowd, a source gets a fit only if the Gauss rules cannot resolve
    // its residuals.
    const bool is_crowded = is_crowd(dim, n_sources);
    const double clearance = is_crowded ? 1. / (form.space.degree + 1) :
                                          std::numeric_limits<double>::max();

    std::array<double, dim + 1> key{
      {static_cast<double>(boundary) + (is_crowded ? 0.5 : 0)}};
    for (unsigned int a = 0; a < dim; ++a)
      key[1 + a] = source[a];
    auto &known = form.singular_parts;
    if (const auto entry = known.find(key); entry != known.end())
      return entry->second;

    const bool reflects = boundary != Boundary::is_transparent;
    const auto images_of = [&](const dealii::Point<dim> &point) {
      return boundary == Boundary::mirrors ? MirrorImages<dim>(form, point) :
                                             MirrorImages<dim>(point);
    };
    const auto part = std::make_shared<SingularPart<dim>>();
    part->given_position = part->site.position = source;
    part->first_guess = images_of(source);
    if (const SourceNeed need =
          need_of_source(form, source, part->first_guess, reflects, clearance);
        need != SourceNeed::nothing)
      {
        const SourcePatch<dim> patch(form, source, reflects);
        part->site = patch.site;
        part->first_guess = images_of(patch.site.position);
        if (need == SourceNeed::fit && !patch.reflectors.empty() &&
            !patch.site.is_on_soft_wall &&
            patch.reflectors[0].distance / patch.site.size < clearance)
          part->fit = SourceFit<dim>(form, patch, part->first_guess, reflects);
      }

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
  void
  SingularPart<dim>::add_poles(const Complex amplitude,
                               const CellCorners<dim> &cell,
                               const CellCorrection<dim> *const correction,
                               Poles<dim> &poles) const
  {
    first_guess.add_to(poles, amplitude, cell);
    if (correction != nullptr)
      for (const PointSource<dim> &pole : correction->poles)
        poles.push_back({pole.position, amplitude * pole.amplitude});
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
