// SPDX-License-Identifier: LGPL-2.1-or-later

#include <tuple>

#include "methods/plane_waves/field/field.h"
#include "methods/plane_waves/tuning.h"
#include "parallel/messages.h"

// docs/methods/plane-waves.md derives the estimate.
namespace dealpw::internal
{
  namespace
  {
    /** What the estimate needs to know of the mesh without its layer. */
    struct Totals
    {
      double volume = 0;

      /** Means over the volume. */
      double mean_size = 0;
      double mean_wave_number = 0;

      /** The integral of CellFigures::field_square. */
      double field_norm = 0;

      /** The mean of that over the density, and the sum of the losses. */
      double stored_energy = 0;
      double loss = 0;

      /** The root mean square distance from the data to the field. */
      double range = 0;

      /** The energies that the form gives to the data and to the field. */
      double data_energy = 0;
      double field_energy = 0;
    };


    /** The total of a weight on the cells, and the mean and the variance of the
     * position under it. Collective. */
    template <int dim, typename Weight>
    std::tuple<double, dealii::Tensor<1, dim>, double>
    spread_of(const Form<dim> &form,
              const std::vector<CellFigures> &cells,
              const Weight &weight_of)
    {
      const auto origin =
        form.dof_handler.get_triangulation().begin()->center();
      std::vector<double> sums(dim + 2);
      for (std::size_t i = 0; i < cells.size(); ++i)
        {
          const double weight = weight_of(cells[i]);
          const dealii::Tensor<1, dim> x =
            form.waves(form.cells.owned[i]).center - origin;
          for (unsigned int a = 0; a < dim; ++a)
            sums[a] += weight * x[a];
          sums[dim] += weight * (x * x + std::pow(cells[i].size, 2) / 8);
          sums[dim + 1] += weight;
        }
      reduce(form.cells.communicator, MPI_SUM, sums);
      const double total = sums.back() > 0 ? sums.back() : 1;
      dealii::Tensor<1, dim> mean;
      for (unsigned int a = 0; a < dim; ++a)
        mean[a] = sums[a] / total;
      return {sums.back(), mean, sums[dim] / total - mean * mean};
    }


    template <int dim>
    Totals
    add_up(const Form<dim> &form, const std::vector<CellFigures> &cells)
    {
      const MPI_Comm communicator = form.cells.communicator;

      std::vector<double> sums(5);
      for (const CellFigures &cell : cells)
        {
          const double volume = cell.in_layer ? 0 : cell.volume;
          sums[0] += volume;
          sums[1] += volume * cell.size;
          sums[2] += volume * cell.wave_number;
          sums[3] += volume * cell.field_square / cell.density;
          sums[4] += cell.loss;
        }
      reduce(communicator, MPI_SUM, sums);

      Totals totals{sums[0], sums[1] / sums[0], sums[2] / sums[0]};
      totals.stored_energy = sums[3] / sums[0];
      totals.loss = sums[4];
      const auto [norm, center, variance] =
        spread_of(form, cells, [](const CellFigures &cell) {
          return cell.in_layer ? 0 : cell.volume * cell.field_square;
        });
      const auto [energy, data_center, data_variance] =
        spread_of(form, cells, [](const CellFigures &cell) {
          return cell.data_energy;
        });
      totals.field_norm = norm;
      totals.data_energy = energy;
      totals.range = std::sqrt(
        variance + (energy > 0 ?
                      data_variance + (center - data_center).norm_square() :
                      variance));

      // The steep field on the small cells at a corner stores little energy.
      for (const CellFigures &cell : cells)
        if (!cell.in_layer)
          totals.field_energy +=
            cell.unit_energy * cell.field_square *
            std::min(1., std::pow(cell.size / totals.mean_size, 2));
      totals.field_energy = reduced(communicator, MPI_SUM, totals.field_energy);
      return totals;
    }


    /**
     * How many cells a wave crosses in a cavity. That is at most what the
     * losses allow, and the field's energy over the data's tells how much of it
     * is used.
     */
    template <int dim>
    double
    path_in_cavity(const Load<dim> &load, const Totals &totals)
    {
      // A singular part that reaches all cells leaves almost no data.
      const double k = totals.mean_wave_number;
      const double unit_power = dim == 2 ? 0.25 : k / (4 * dealii::numbers::PI);
      double source_energy = 0;
      for (const auto &source : load.sources)
        source_energy += std::norm(source.amplitude) * unit_power *
                         (1 + 1 / (k * totals.mean_size));
      const double data_energy = std::max(totals.data_energy, source_energy);
      if (data_energy == 0)
        return 0;
      const double seen = totals.field_energy / data_energy;
      const double allowed = 2 * k * totals.stored_energy * totals.volume /
                             (totals.loss * totals.mean_size);

      // A resonance that the space damps away has a longer path than is seen.
      // The sharper the resonances are, the less likely it is to meet one.
      const double echoes = allowed - totals.range / totals.mean_size;
      const double hidden =
        1 / (1 / echoes +
             echoes / std::pow(estimate_tuning::hidden_path * seen, 2));
      return std::max(std::min(seen, allowed), hidden);
    }


    /** How much a unit source changes the field, relative to its size. */
    template <int dim>
    double
    effect_of_unit_source(const Load<dim> &load, const Totals &totals)
    {
      const double in_open_space =
        dim == 2 ? 1 / std::sqrt(8 * dealii::numbers::PI *
                                   totals.mean_wave_number * totals.range +
                                 estimate_tuning::near_field_phase) :
                   1 / (4 * dealii::numbers::PI * totals.range);
      double effect =
        in_open_space / std::sqrt(totals.field_norm / totals.volume);

      // A room amplifies that source as it does the given ones.
      double amplitudes = 0;
      for (const auto &source : load.sources)
        amplitudes += std::abs(source.amplitude);
      if (amplitudes > 0 && !load.excitation.boundary_data &&
          !load.excitation.boundary_wave && !load.excitation.incident_wave)
        effect = std::max(effect, 1 / amplitudes);
      return effect;
    }


    /**
     * The strength of a source that radiates as a cell's residual does. Waves
     * of degree m resolve lengths down to h/m². A field that goes as r^λ is
     * steep there, which by reciprocity makes a residual radiate more.
     */
    template <int dim>
    double
    equivalent_source(const CellFigures &cell,
                      const unsigned int degree,
                      const double range)
    {
      const double phase = (cell.wave_number + 1 / range) * cell.size;
      const double m = degree + 1;
      double strength = estimate_tuning::source_per_flux *
                        std::sqrt(cell.residual_square) * phase * cell.volume /
                        std::pow(cell.size, 2) / m;
      if (cell.exponent < 1)
        {
          strength *=
            std::min(estimate_tuning::most_at_corner,
                     1 / std::pow(cell.exponent, 2)) *
            std::pow(std::min(1., phase / (m * m)), cell.exponent - 1);

          // The cells along half a wavelength of an edge radiate in phase.
          if (dim == 3)
            strength *= std::sqrt(std::max(1., dealii::numbers::PI / phase));
        }
      return strength;
    }
  } // namespace


  template <int dim>
  ErrorEstimate
  PlaneWaveField<dim>::estimate_error() const
  {
    const std::vector<CellFigures> &cells = cell_figures();
    const Totals totals = add_up(form, cells);

    ErrorEstimate estimate;
    estimate.indicators.reinit(
      form.dof_handler.get_triangulation().n_active_cells());
    if (totals.field_norm == 0)
      {
        estimate.relative_error = totals.data_energy > 0 ? 1 : 0;
        return estimate;
      }
    estimate.boundary_error =
      estimate_reflection(totals.field_norm, totals.volume);

    // Each cell's share of the squares of the local and the radiated error, and
    // of the damping on the way across the mesh or around a cavity.
    enum Part
    {
      local,
      radiated,
      across,
      trapped,
      n_parts
    };
    const double depth =
      std::min(1., estimate_tuning::residual_depth / (form.space.degree + 1));
    const double effect = effect_of_unit_source(load, totals);
    const double cavity_path = path_in_cavity(load, totals);
    std::vector<std::array<double, n_parts>> shares(cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i)
      {
        const CellFigures &cell = cells[i];
        const double weight = cell.volume / totals.field_norm;
        shares[i][local] = weight * depth * depth * cell.residual_square;

        // At a resonance, a source competes with the little power that is lost.
        // Whether the frequency is at one is not known, hence the limit.
        const double at_resonance =
          std::sqrt(totals.stored_energy / cell.density) / totals.loss;

        // A source's field goes as one over the density at the source.
        const double in_light_cell =
          effect * totals.field_norm /
          (totals.volume * totals.stored_energy * cell.density);
        const double radiation =
          std::clamp(std::max(at_resonance, in_light_cell),
                     effect,
                     estimate_tuning::most_amplification * effect) *
          equivalent_source<dim>(cell, form.space.degree, totals.range);
        shares[i][radiated] = radiation * radiation;

        // A residual damps no more than if all of it radiated.
        const double damping_per_square = estimate_tuning::damping_per_square *
                                          weight *
                                          std::pow(totals.range / cell.size, 2);
        shares[i][across] = std::min(damping_per_square * cell.damping_square,
                                     radiation * (form.space.degree + 1));
        if (shares[i][across] > 0)
          shares[i][trapped] = cell.unit_energy * shares[i][across] /
                               damping_per_square / totals.field_energy *
                               cavity_path * cavity_path;
      }
    for (const auto &[part, amplitude] : load.sources)
      if (const double defect = part->fit.defect + part->site.step_phase;
          defect > 0 &&
          part->site.home.rank == this_rank(form.cells.communicator))
        shares[part->site.home.index][radiated] +=
          std::norm(effect * amplitude * defect);

    std::vector<double> sums(n_parts);
    for (const auto &share : shares)
      for (std::size_t part = 0; part < n_parts; ++part)
        sums[part] += share[part];
    reduce(form.cells.communicator, MPI_SUM, sums);
    const Part damping = sums[across] > sums[trapped] ? across : trapped;
    estimate.relative_error =
      std::min(1.,
               std::sqrt(sums[local] + sums[radiated]) + sums[damping] +
                 jumps_in_channels() /
                   std::sqrt(totals.field_norm / totals.volume));
    for (std::size_t i = 0; i < cells.size(); ++i)
      estimate.indicators[form.cells.owned[i]->active_cell_index()] =
        static_cast<float>(
          std::sqrt(shares[i][local] + shares[i][radiated] +
                    shares[i][damping] * std::min(1., sums[damping])));
    return estimate;
  }


  template ErrorEstimate
  PlaneWaveField<2>::estimate_error() const;
  template ErrorEstimate
  PlaneWaveField<3>::estimate_error() const;
} // namespace dealpw::internal
