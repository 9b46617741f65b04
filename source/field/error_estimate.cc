#include <dealpw/collective.h>

#include <numeric>

#include "algebra/blas.h"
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
      fail_together(form.cells.communicator, [&] {
        parallel_ranges(
          form.faces.size(),
          [&](const std::size_t begin, const std::size_t end) {
            FaceSampler<dim> sampler(form);
            for (std::size_t i = begin; i < end; ++i)
              {
                const Face<dim> &face = form.faces[matrix.term_of_panel[i]];
                const View x = matrix.exchange.run(panels, i, 1);
                const View result = matrix.exchange.run(products, i, 1);
                Complex energies = std::abs(real_dot(x, result));
                if (field.load.has_data(face))
                  {
                    const FaceSamples<dim> samples = sampler.sample(face);
                    const Matrix residual = field.load.data(face, samples);
                    energies.imag(real_dot(residual, residual));
                    multiply(-1, samples.matrix, Op::plain, x, 1, residual);
                    energies.real(real_dot(residual, residual));
                  }
                set_zero(result);
                for (std::size_t c = 0; c < face.n_cells; ++c)
                  result(c * form.cells.size, 0) =
                    energies / static_cast<double>(face.n_cells);
              }
          });
      });
      return matrix.exchange.sum(products);
    }


    /** The size of the split-off part, at the milder of two opposite corners.
     */
    template <int dim>
    double
    singular_square(const DiscreteField<dim> &field,
                    const typename CellBlocks<dim>::Cell &cell)
    {
      const auto sources = field.load.singularities(cell);
      const auto at = [&](const unsigned int vertex) {
        return std::norm(field.load
                           .singular_part(field.form.waves(cell),
                                          sources,
                                          cell->vertex(vertex))
                           .value);
      };
      return sources.empty() ? 0 : std::min(at(0), at(cell->n_vertices() - 1));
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


    /** The weighted mean of the cells' positions, and of their squares. */
    template <int dim>
    class Spread
    {
    public:
      void
      add(const CellWaves<dim> &cell, const double weight)
      {
        for (unsigned int a = 0; a < dim; ++a)
          moments[a] += weight * cell.center[a];
        moments[dim] +=
          weight * (cell.center.square() + std::pow(cell.longest_side, 2) / 8);
        moments[dim + 1] += weight;
      }

      /** Collective. Returns the total weight. */
      double
      finish(const MPI_Comm communicator)
      {
        reduce(communicator, MPI_SUM, moments);
        const double total = moments.back();
        for (double &moment : moments)
          moment /= total;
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
      std::vector<double> moments = std::vector<double>(dim + 2);
    };
  } // namespace


  template <int dim>
  ErrorEstimate
  estimate_error(const DiscreteField<dim> &field)
  {
    const Form<dim> &form = field.form;
    const Matrix energies = energies_by_cell(field);

    ErrorEstimate estimate;
    estimate.indicators.reinit(
      form.dof_handler().get_triangulation().n_active_cells());
    enum Sum
    {
      jump_norm,
      path_norm,
      residual_energy,
      field_energy,
      n_sums
    };
    std::vector<double> sums(n_sums);
    Spread<dim> field_spread;
    Spread<dim> data_spread;
    for (std::size_t i = 0; i < form.cells.owned.size(); ++i)
      {
        const auto &cell = form.cells.owned[i];
        const CellWaves<dim> &waves = form.waves(cell);
        const double residual = energies(i * form.cells.size, 0).real() *
                                transmission(form.space.medium, waves);
        estimate.indicators[cell->active_cell_index()] =
          static_cast<float>(std::sqrt(residual));

        // As the basis is orthonormal, a field with coefficients of norm 1 has
        // about this energy in the traces on the cell's faces.
        const double h = waves.longest_side;
        const double volume = cell->measure();
        const double unit_energy =
          (1 / h + std::abs(waves.material.wave_number)) * 2 * dim * volume / h;
        const ConstView coefficients = field.coefficients_of(cell);
        const double square =
          real_dot(coefficients, coefficients) + singular_square(field, cell);

        sums[jump_norm] += volume * residual / unit_energy;
        sums[path_norm] += volume * residual / unit_energy / (h * h);
        sums[residual_energy] += residual;
        data_spread.add(waves, energies(i * form.cells.size, 0).imag());
        if (!form.space.medium.in_layer(cell))
          {
            field_spread.add(waves, volume * square);
            sums[field_energy] += unit_energy * square;
          }
      }
    reduce(form.cells.communicator, MPI_SUM, sums);
    const double field_norm = field_spread.finish(form.cells.communicator);
    const double data_energy = data_spread.finish(form.cells.communicator);
    if (sums[residual_energy] == 0)
      return estimate;

    // The part that no wave of a cell can follow stays close to its faces.
    const double depth = std::min(1., 4. / (form.space.degree + 1));
    const double local = depth * std::sqrt(sums[jump_norm] / field_norm);

    // Each face takes a toll, on the way from the data to the field or, in a
    // cavity, on a longer one.
    const double across = 5 * field_spread.mean_square_distance(data_spread) *
                          sums[path_norm] / field_norm;
    const double trapped =
      sums[residual_energy] / data_energy * sums[field_energy] / data_energy;
    estimate.relative_error = std::min(1., local + std::max(across, trapped));
    return estimate;
  }


  template ErrorEstimate
  estimate_error(const DiscreteField<2> &);
  template ErrorEstimate
  estimate_error(const DiscreteField<3> &);
} // namespace dealpw::internal
