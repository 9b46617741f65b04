// SPDX-License-Identifier: LGPL-2.1-or-later

#include <map>

#include "methods/plane_waves/field/field.h"
#include "methods/plane_waves/form/corner_exponents.h"
#include "methods/plane_waves/tuning.h"
#include "parallel/messages.h"

// docs/methods/plane-waves.md derives this estimate.
namespace dealpw::internal
{
  namespace
  {
    /**
     * Waves of degree m resolve lengths down to h/m². Within that length of a
     * corner, the error is m times the mean residual, and beyond it falls as
     * r^-λ.
     */
    template <int dim>
    double
    error_from_cell(const PlaneWaveField<dim> &field,
                    const typename CellBlocks<dim>::Cell &cell,
                    const CellFigures &figures,
                    const dealii::Point<dim> &point)
    {
      const Form<dim> &form = field.form;
      const double m = form.space.degree + 1;
      const double resolved = figures.size / (m * m);
      double weight = 0;
      for (const auto &[position, exponent] : corners_of(form, cell, point))
        weight = std::max(weight,
                          std::pow(1 + position.distance(point) / resolved,
                                   -exponent));

      // What rough data leaves is a flux, which changes a value κh times less.
      const double phase = figures.wave_number * figures.size;
      const double square =
        figures.exponent < 1 ?
          figures.residual_square :
          std::max(figures.damping_square,
                   std::min(1., phase * phase) * figures.residual_square);
      double residual = std::sqrt(square);

      // Inside a source's patch, the fit's defect stands for the residual.
      for (const auto &[part, amplitude] : field.load.sources)
        if (part->correction_on(form.cells(cell)) != nullptr)
          residual += std::abs(amplitude) * part->fit.defect /
                      ((1 + phase) * std::pow(figures.size, dim - 2));
      return m * weight * residual;
    }


    /** At the distance r from its source, a fit may leave a flux of (h/r)^½
     * times its defect. Nothing varies faster than its nearest pole allows. */
    template <int dim>
    double
    error_from_fit(const SingularPart<dim> &part,
                   const double size,
                   const dealii::Point<dim> &point)
    {
      double gap = size;
      if (const auto *const correction = part.correction_on(part.site.home))
        for (const PointSource<dim> &pole : correction->poles)
          gap = std::min(gap, pole.position.distance(part.site.position));
      const double r = std::max(point.distance(part.site.position), gap);
      return r < size ? part.fit.defect * std::sqrt(size / r) /
                          (2 * dealii::numbers::PI * std::pow(2 * r, dim - 2)) :
                        0;
    }
  } // namespace


  template <int dim>
  std::vector<double>
  PlaneWaveField<dim>::estimate_point_errors(const Points &points) const
  {
    const std::vector<CellFigures> &cells = cell_figures();

    std::multimap<double, std::size_t> by_x;
    for (std::size_t i = 0; i < points.size(); ++i)
      if (std::isfinite(points[i].norm()))
        by_x.emplace(points[i][0], i);

    std::vector<double> errors(points.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        const double reach =
          (cells[c].exponent < 1 ? estimate_tuning::singular_cell_reach :
                                   estimate_tuning::smooth_cell_reach) *
          cells[c].size;
        const auto &cell = form.cells.owned[c];
        const dealii::Point<dim> &center = form.waves(cell).center;
        for (auto entry = by_x.lower_bound(center[0] - reach);
             entry != by_x.end() && entry->first <= center[0] + reach;
             ++entry)
          if (const std::size_t i = entry->second;
              center.distance_square(points[i]) < reach * reach)
            errors[i] =
              std::max(errors[i],
                       error_from_cell(*this, cell, cells[c], points[i]));
      }
    for (const auto &[part, amplitude] : load.sources)
      if (part->fit.defect > 0 &&
          part->site.home.rank == this_rank(form.cells.communicator))
        for (std::size_t i = 0; i < points.size(); ++i)
          errors[i] =
            std::max(errors[i],
                     std::abs(amplitude) *
                       error_from_fit(*part,
                                      cells[part->site.home.index].size,
                                      points[i]));
    reduce(form.cells.communicator, MPI_MAX, errors);
    return errors;
  }


  template std::vector<double>
  PlaneWaveField<2>::estimate_point_errors(const Points &) const;
  template std::vector<double>
  PlaneWaveField<3>::estimate_point_errors(const Points &) const;
} // namespace dealpw::internal
