#include <dealpw/collective.h>

#include <numeric>
#include <set>

#include "algebra/blas.h"
#include "field/corner_exponents.h"
#include "field/discrete_field.h"
#include "parallel/messages.h"
#include "parallel/threads.h"

// docs/accuracy.md derives the estimate, and compares it with true errors.
namespace dealpw::internal
{
  namespace
  {
    /**
     * Each cell's share of |Bx - d|² and |d|² on its faces. They travel as the
     * real and imaginary part of the cell's first unknown.
     */
    template <int dim>
    Matrix
    energies_by_cell(const DiscreteField<dim> &field)
    {
      const Form<dim> &form = field.form;
      const MatrixData &matrix = field.matrix;
      const Matrix panels = matrix.exchange.gather(field.coefficients);
      const Matrix products = matrix.apply_terms(panels);
      const auto measure = [&](const std::size_t i) {
        const Face<dim> &face = form.faces[matrix.term_of_panel[i]];
        const View x = matrix.exchange.run(panels, i, 1);
        const View result = matrix.exchange.run(products, i, 1);
        Complex energies = std::abs(real_dot(x, result));
        if (field.load.has_data(face))
          {
            const LoadedFace<dim> loaded = field.load.on(face);
            const Matrix &residual = loaded.data;
            energies.imag(real_dot(residual, residual));
            multiply(-1, loaded.samples.matrix, Op::plain, x, 1, residual);
            energies.real(real_dot(residual, residual));
          }
        set_zero(result);
        for (std::size_t c = 0; c < face.n_cells; ++c)
          result(c * form.cells.size, 0) =
            energies / static_cast<double>(face.n_cells);
      };
      fail_together(form.cells.communicator, [&] {
        parallel_ranges(form.faces.size(),
                        [&](const std::size_t begin, const std::size_t end) {
                          for (std::size_t i = begin; i < end; ++i)
                            measure(i);
                        });
      });
      return matrix.exchange.sum(products);
    }


    /** The mean of |u|² + |∂u/∂n|²/|κ|² over a cell's faces. */
    template <int dim>
    double
    field_square(const DiscreteField<dim> &field,
                 const typename CellBlocks<dim>::Cell &cell)
    {
      // The basis is orthonormal in that mean.
      const CellWaves<dim> &waves = field.form.waves(cell);
      const auto &sources = field.load.sources;
      if (std::none_of(sources.begin(), sources.end(), [&](const auto &source) {
            return source.part->reaches(waves);
          }))
        return real_dot(field.coefficients_of(cell),
                        field.coefficients_of(cell));

      // A singular part and the waves may cancel, so their sum is sampled. The
      // largest sample may be at the source, and is left out.
      std::vector<dealii::Point<dim>> points;
      for (const unsigned int v : cell->vertex_indices())
        points.push_back(waves.center +
                         0.58 * (cell->vertex(v) - waves.center));
      std::vector<double> squares;
      for (const Complex &value : field.values(cell, points))
        squares.push_back(std::norm(value));
      std::sort(squares.begin(), squares.end());
      return (1 + 1. / dim) *
             std::accumulate(squares.begin(), squares.end() - 1, 0.) /
             static_cast<double>(squares.size() - 1);
    }


    /** The share of a wave's energy that gets from a cell out of the absorbing
     * layer. */
    template <int dim>
    double
    transmission(const Medium<dim> &medium, const CellWaves<dim> &waves)
    {
      if (!medium.layer())
        return 1;
      const auto &[lower, upper] =
        medium.layer()->interior.get_boundary_points();
      double depth = 0;
      for (unsigned int a = 0; a < dim; ++a)
        depth = std::max(
          {depth, lower[a] - waves.center[a], waves.center[a] - upper[a]});
      return std::exp(-2 * medium.layer()->strength *
                      waves.material.wave_number.real() * depth);
    }


    /** The vertices of the faces on which Excitation::boundary_data acts. */
    template <int dim>
    std::set<unsigned int>
    driven_vertices(const DiscreteField<dim> &field)
    {
      std::set<unsigned int> vertices;
      if (field.load.excitation.boundary_data)
        fail_together(field.form.cells.communicator, [&] {
          field.form.for_each_known_face([&](const Face<dim> &face) {
            if (field.load.is_driven(face))
              for (const unsigned int v : face.accessor()->vertex_indices())
                vertices.insert(face.accessor()->vertex_index(v));
          });
        });
      return vertices;
    }


    /** A bound on the relative residual of a plane wave on a cell: the size of
     * the first harmonic that the cell's waves lack. */
    template <int dim>
    double
    residual_of_smooth_waves(const CellWaves<dim> &waves,
                             const unsigned int degree)
    {
      const double phase =
        waves.phase_rate() * waves.longest_side * std::sqrt(dim) / 4;
      double size = 1;
      for (unsigned int m = 1; m <= degree + dim - 2; ++m)
        size *= phase / m;
      return size;
    }


    /** The power that a cell loses, times its density, if the mean of
     * |u|² + |∂u/∂n|²/|κ|² is 1. */
    template <int dim>
    double
    unit_loss(const Form<dim> &form, const typename CellBlocks<dim>::Cell &cell)
    {
      const Medium<dim> &medium = form.space.medium;
      const Complex k = form.waves(cell).material.wave_number;
      double loss = k.imag() < 0 ? -k.imag() * cell->measure() : 0;
      for (const unsigned int f : cell->face_indices())
        {
          Complex admittance = 0;
          if (cell->at_boundary(f))
            admittance = admittance_of(form.condition(face_of<dim>(cell, f)));
          else if (medium.layer() && medium.in_layer(cell->neighbor(f)))
            admittance = 1;
          if (admittance.real() > 0)
            loss +=
              admittance.real() / (1 + std::norm(admittance)) *
              std::pow(cell->face(f)->diameter() / std::sqrt(dim - 1), dim - 1);
        }
      return k.real() * loss;
    }


    /** What the estimate needs to know of a cell. */
    struct CellFigures
    {
      double size = 0;
      double volume = 0;
      double wave_number = 0;
      double density = 1;
      bool in_layer = false;

      /** The mean of |u|² + |∂u/∂n|²/|κ|² over its faces. */
      double field_square = 0;

      /** The same for the residual, and for the part of that which damps. */
      double residual_square = 0;
      double damping_square = 0;

      /** The form's energy on its faces for a mean square of 1. */
      double unit_energy = 0;

      double data_energy = 0;

      /** About the power that its walls, its medium or the layer take. */
      double loss = 0;

      /** The least of corner_exponents(), or 1. */
      double exponent = 1;
    };


    template <int dim>
    std::vector<CellFigures>
    describe_cells(const DiscreteField<dim> &field)
    {
      const Form<dim> &form = field.form;
      const Matrix energies = energies_by_cell(field);
      const std::set<unsigned int> driven = driven_vertices(field);
      const std::map<unsigned int, double> exponents = corner_exponents(form);

      std::vector<CellFigures> all(form.cells.owned.size());
      for (std::size_t i = 0; i < all.size(); ++i)
        {
          const auto &cell = form.cells.owned[i];
          const CellWaves<dim> &waves = form.waves(cell);
          CellFigures &figures = all[i];
          const double h = figures.size = waves.longest_side;
          figures.volume = cell->measure();
          figures.wave_number = std::abs(waves.material.wave_number);
          figures.in_layer = form.space.medium.in_layer(cell);
          figures.unit_energy =
            (1 / h + figures.wave_number) * 2 * dim * figures.volume / h;

          figures.field_square = field_square(field, cell);
          figures.density = waves.material.density;
          if (!figures.in_layer)
            figures.loss =
              unit_loss(form, cell) * figures.field_square / figures.density;
          const Complex energy = energies(i * form.cells.size, 0);
          figures.data_energy = energy.imag();
          figures.damping_square = figures.residual_square =
            energy.real() * transmission(form.space.medium, waves) /
            figures.unit_energy;

          for (const unsigned int v : cell->vertex_indices())
            {
              const unsigned int vertex = cell->vertex_index(v);
              if (const auto corner = exponents.find(vertex);
                  corner != exponents.end())
                figures.exponent = std::min(figures.exponent, corner->second);

              // A weaker field would not lower the residual of rough data.
              if (driven.count(vertex) > 0)
                figures.damping_square = std::min(
                  figures.damping_square,
                  figures.field_square *
                    std::pow(residual_of_smooth_waves(waves, form.space.degree),
                             2));
            }
        }
      return all;
    }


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
     * How many cells a wave crosses in a cavity. That is at most the field's
     * energy over the data's, and at most what the losses allow.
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
      return std::min(totals.field_energy / data_energy,
                      2 * k * totals.stored_energy * totals.volume /
                        (totals.loss * totals.mean_size));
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
    const std::vector<CellFigures> cells = describe_cells(field);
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
    estimate.boundary_error =
      estimate_reflection(field, totals.field_norm, totals.volume);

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
        const double radiation =
          std::clamp(at_resonance, effect, 10 * effect) *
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
