// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/plane_waves/field/cell_figures.h"
#include "parallel/messages.h"

// docs/accuracy.md derives the estimate, and compares it with true errors.
namespace dealpw::internal
{
  namespace
  {
    /** The weighted mean of the cells' positions, and of their squares. */
    template <int dim>
    class Spread
    {
    public:
      explicit Spread(const dealii::Point<dim> &origin)
        : origin(origin)
      {
      }

      void
      add(const CellWaves<dim> &cell, const double weight)
      {
        const dealii::Tensor<1, dim> x = cell.center - origin;
        for (unsigned int a = 0; a < dim; ++a)
          moments[a] += weight * x[a];
        moments[dim] += weight * (x * x + std::pow(cell.longest_side, 2) / 8);
        moments[dim + 1] += weight;
      }

      /** Collective. Returns the total weight. */
      double
      finish(const MPI_Comm communicator)
      {
        reduce(communicator, MPI_SUM, moments);
        const double total = moments.back();
        for (double &moment : moments)
          moment /= total > 0 ? total : 1;
        return total;
      }

      double
      mean_square_distance(const Spread &other) const
      {
        double result = moments[dim] + other.moments[dim];
        for (unsigned int a = 0; a < dim; ++a)
          result -= 2 * moments[a] * other.moments[a];
        return result;
      }

    private:
      dealii::Point<dim> origin;
      std::vector<double> moments = std::vector<double>(dim + 2);
    };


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


    template <int dim>
    Totals
    add_up(const Form<dim> &form, const std::vector<CellFigures> &cells)
    {
      const MPI_Comm communicator = form.cells.communicator;
      const auto origin =
        form.dof_handler().get_triangulation().begin()->center();
      Spread<dim> field_spread(origin);
      Spread<dim> data_spread(origin);
      std::vector<double> sums(5);
      for (std::size_t i = 0; i < cells.size(); ++i)
        {
          const CellFigures &cell = cells[i];
          const CellWaves<dim> &waves = form.waves(form.cells.owned[i]);
          const double volume = cell.in_layer ? 0 : cell.volume;
          data_spread.add(waves, cell.data_energy);
          field_spread.add(waves, volume * cell.field_square);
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
      totals.field_norm = field_spread.finish(communicator);
      totals.data_energy = data_spread.finish(communicator);
      totals.range = std::sqrt(field_spread.mean_square_distance(
        totals.data_energy > 0 ? data_spread : field_spread));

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
      const double hidden = 1 / (1 / echoes + echoes / std::pow(10 * seen, 2));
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
                                 10) :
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
      double strength = 2 * std::sqrt(cell.residual_square) * phase *
                        cell.volume / std::pow(cell.size, 2) / m;
      if (cell.exponent < 1)
        {
          // The estimate errs low where corners detune a room, hence the 2.
          strength *=
            std::min(2., 1 / std::pow(cell.exponent, 2)) *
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
  estimate_error(const DiscreteField<dim> &field)
  {
    const Form<dim> &form = field.form;
    const std::vector<Face<dim>> driven_faces = field.load.driven_faces();
    const std::vector<CellFigures> &cells = describe_cells(field, driven_faces);
    const Totals totals = add_up(form, cells);

    ErrorEstimate estimate;
    estimate.indicators.reinit(
      form.dof_handler().get_triangulation().n_active_cells());
    if (totals.field_norm == 0)
      {
        const bool is_driven = totals.data_energy > 0;
        estimate.relative_error = is_driven ? 1 : 0;
        return estimate;
      }
    estimate.boundary_error = estimate_reflection(field,
                                                  driven_faces,
                                                  totals.field_norm,
                                                  totals.volume);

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
    const double depth = std::min(1., 4. / (form.space.degree + 1));
    const double effect = effect_of_unit_source(field.load, totals);
    const double cavity_path = path_in_cavity(field.load, totals);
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
                     10 * effect) *
          equivalent_source<dim>(cell, form.space.degree, totals.range);
        shares[i][radiated] = radiation * radiation;

        // A residual damps no more than if all of it radiated.
        const double damping_per_square =
          5 * weight * std::pow(totals.range / cell.size, 2);
        shares[i][across] = std::min(damping_per_square * cell.damping_square,
                                     radiation * (form.space.degree + 1));
        if (shares[i][across] > 0)
          shares[i][trapped] = cell.unit_energy * shares[i][across] /
                               damping_per_square / totals.field_energy *
                               cavity_path * cavity_path;
      }
    for (const auto &[part, amplitude] : field.load.sources)
      if (const double defect = part->fit.defect + part->step_phase;
          defect > 0 && part->home.rank == this_rank(form.cells.communicator))
        shares[part->home.index][radiated] +=
          std::norm(effect * amplitude * defect);

    std::vector<double> sums(n_parts);
    for (const auto &share : shares)
      for (std::size_t part = 0; part < n_parts; ++part)
        sums[part] += share[part];
    reduce(form.cells.communicator, MPI_SUM, sums);
    const Part damping = sums[across] > sums[trapped] ? across : trapped;
    estimate.relative_error =
      std::min(1., std::sqrt(sums[local] + sums[radiated]) + sums[damping]);
    for (std::size_t i = 0; i < cells.size(); ++i)
      estimate.indicators[form.cells.owned[i]->active_cell_index()] =
        static_cast<float>(
          std::sqrt(shares[i][local] + shares[i][radiated] +
                    shares[i][damping] * std::min(1., sums[damping])));
    return estimate;
  }


  template ErrorEstimate
  estimate_error(const DiscreteField<2> &);
  template ErrorEstimate
  estimate_error(const DiscreteField<3> &);
} // namespace dealpw::internal
