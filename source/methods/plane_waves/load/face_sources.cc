// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/plane_waves/load/face_sources.h"

namespace dealpw::internal
{
  namespace
  {
    /** The sum of the singular parts on one side of a face. */
    template <int dim>
    struct SideSum
    {
      Poles<dim> poles;

      /** The coefficients of the waves to subtract; empty if they are zero. */
      Matrix waves;

      void
      add_waves(const Complex amplitude, const std::vector<Complex> &more)
      {
        if (waves.rows == 0)
          waves = zeros(more.size(), 1);
        for (std::size_t j = 0; j < more.size(); ++j)
          waves(j, 0) += amplitude * more[j];
      }
    };
  } // namespace


  template <int dim>
  void
  add_sources(const Form<dim> &form,
              const std::vector<typename Load<dim>::Source> &sources,
              const Face<dim> &face,
              const LoadedFace<dim> &loaded)
  {
    if (sources.empty())
      return;
    const FaceRule<dim> &samples = loaded.samples;
    const FaceGeometry<dim> geometry(form, face);
    const std::vector<Block> blocks = form.blocks_of(face);
    std::array<SideSum<dim>, 2> sums;
    for (const auto &[part, amplitude] : sources)
      {
        const std::array<bool, 2> reaches{
          {part->reaches(*samples.sides.front()),
           part->reaches(*samples.sides.back())}};
        if (!reaches[0] && !reaches[1])
          continue;
        const std::array<const CellCorrection<dim> *, 2> corrections{
          {part->correction_on(blocks.front()),
           part->correction_on(blocks.back())}};
        if (reaches[0] && reaches[1] && corrections[0] == nullptr &&
            corrections[1] == nullptr &&
            part->first_guess.is_exact_on(geometry))
          continue;

        // Inside the patch, the poles' residual may be too sharp for the Gauss
        // rule. It is the opposite of that of the fit's waves, which serve
        // instead.
        const bool is_inside = part->fit.covers(form, face);
        for (unsigned int side = 0; side < face.n_cells; ++side)
          if (reaches[side])
            {
              const CellCorrection<dim> *const correction = corrections[side];
              if (correction != nullptr)
                sums[side].add_waves(amplitude,
                                     is_inside ? correction->completion :
                                                 correction->projection);
              if (!is_inside)
                part->add_poles(amplitude,
                                geometry.corners[side],
                                correction,
                                sums[side].poles);
            }
      }

    const std::size_t n = samples.points.size();
    for (unsigned int side = 0; side < face.n_cells; ++side)
      {
        const auto &[poles, waves] = sums[side];
        if (waves.rows > 0)
          samples.add_product(1, side, waves, loaded.data);
        const PoleField<dim> field(form.space.medium,
                                   *samples.sides[side],
                                   poles);
        for (std::size_t q = 0; q < n && !poles.empty(); ++q)
          {
            const WaveSample<dim> wave = field(samples.points[q]);
            for (unsigned int r = 0; r < samples.residuals.count; ++r)
              loaded.data(r * n + q, 0) -=
                samples.residual_of(r, side, q, wave);
          }
      }
  }


  template void
  add_sources<2>(const Form<2> &,
                 const std::vector<Load<2>::Source> &,
                 const Face<2> &,
                 const LoadedFace<2> &);
  template void
  add_sources<3>(const Form<3> &,
                 const std::vector<Load<3>::Source> &,
                 const Face<3> &,
                 const LoadedFace<3> &);
} // namespace dealpw::internal
