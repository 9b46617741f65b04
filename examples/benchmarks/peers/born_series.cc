// SPDX-License-Identifier: LGPL-2.1-or-later

// With V = κ² - κ₀² + iε and G = (-Δ - κ₀² + iε)⁻¹, the equation -Δu - κ²u = f
// is u = G(Vu + f). The iteration u += γ (G(Vu + f) - u) with γ = -iV/ε
// converges if ε ≥ |κ² - κ₀²| everywhere and the medium absorbs somewhere.

#include <limits>

#include "born_series.h"
#include "fourier_grid.h"

namespace dealpw::peers
{
  namespace
  {
    using internal::pi;

    template <int dim, typename Real>
    class BornSeries
    {
    public:
      explicit BornSeries(const BoxProblem<dim> &problem)
        : problem(problem)
        , accuracy(problem.settings.options.accuracy)
        , grid(counts(problem))
        , potential(grid.size)
        , row_length(problem.axes[dim - 1].n_cells())
      {
        sample_medium();
        add_layer();
        shift_potential();
      }

      Report
      solve()
      {
        Report report;
        std::vector<Complex> values;
        const auto &probes = problem.settings.output.probes;
        for (std::size_t e = 0; e < problem.excitations.size(); ++e)
          {
            std::vector<Value> u(grid.size);
            report.set("iterations",
                       iterate(source(problem.excitations[e]), u));
            for (std::size_t p = 0; p < probes.size(); ++p)
              {
                values.push_back(problem.incident_value(e, p));
                for (const auto &[i, weight] :
                     interpolation(internal::to_point<dim>(probes[p])))
                  values.back() += weight * Complex(u[i]);
              }
          }
        report.set("probes", values);
        report.set("unknowns", grid.size);
        return report;
      }

    private:
      using Value = std::complex<Real>;
      using Index = std::array<unsigned int, std::size_t{dim}>;

      static std::vector<int>
      counts(const BoxProblem<dim> &problem)
      {
        std::vector<int> result;
        for (const Axis &axis : problem.axes)
          {
            require(axis.n_layer_cells[0] > 0 && axis.n_layer_cells[1] > 0,
                    "The Born series needs an absorbing layer on all sides.");
            require(axis.n_tiles == 0 || !problem.is_constant_on_tiles ||
                      axis.n_inner_cells % axis.n_tiles == 0,
                    "The Born series needs a whole number of cells in a tile.");
            result.push_back(axis.n_cells());
          }
        return result;
      }

      /** Call work(place in the arrays, index along each axis) in threads. */
      template <typename Work>
      void
      for_each_point(const Work &work) const
      {
        internal::parallel_for(grid.size / row_length,
                               [&](const std::size_t row) {
                                 Index index{};
                                 for (std::size_t d = dim - 1, rest = row;
                                      d-- > 0;
                                      rest /= problem.axes[d].n_cells())
                                   index[d] = rest % problem.axes[d].n_cells();
                                 for (unsigned int i = 0; i < row_length; ++i)
                                   {
                                     index[dim - 1] = i;
                                     work(row * row_length + i, index);
                                   }
                               });
      }

      dealii::Point<dim>
      point(const Index &index) const
      {
        dealii::Point<dim> result;
        for (unsigned int d = 0; d < dim; ++d)
          result[d] = problem.axes[d].position(index[d] + 0.5);
        return result;
      }

      /** The phase step from point to point of a Fourier mode. */
      double
      phase(const unsigned int d, const unsigned int mode) const
      {
        const unsigned int n = problem.axes[d].n_cells();
        return 2 * pi * std::min(mode, n - mode) / n;
      }

      /** Put κ² into the grid. */
      void
      sample_medium()
      {
        const double density = problem.material({}).density;
        for_each_point([&](const std::size_t i, const Index &index) {
          const Material material = problem.material(point(index));
          require(material.density == density,
                  "The Born series needs a uniform density.");
          grid.values[i] = material.wave_number * material.wave_number;
        });
        if (!problem.is_constant_on_tiles)
          return;

        // Give the samples the Fourier coefficients of constant cells.
        grid.forward();
        for_each_point([&](const std::size_t i, const Index &index) {
          double factor = 1. / grid.size;
          for (unsigned int d = 0; d < dim; ++d)
            if (const double t = phase(d, index[d]) / 2; t > 0)
              factor *= std::sin(t) / t;
          grid.values[i] *= factor;
        });
        grid.backward();
      }

      // A smoother onset of the absorption reflects less, but needs more depth.
      void
      add_layer()
      {
        const double order = 1 - std::log10(accuracy) / 2;
        std::array<std::vector<double>, std::size_t{dim}> profiles;
        for (unsigned int d = 0; d < dim; ++d)
          for (unsigned int i = 0; i < problem.axes[d].n_cells(); ++i)
            {
              const Axis &axis = problem.axes[d];
              const double depth =
                1 - (std::min(i, axis.n_cells() - 1 - i) + 0.5) /
                      axis.n_layer_cells[0];
              profiles[d].push_back(
                std::pow(std::sin(pi / 2 * std::max(depth, 0.)), order));
            }

        double mean = 0;
        for (std::size_t i = 0; i < grid.size; ++i)
          mean += grid.values[i].real() / grid.size;
        const double peak =
          problem.settings.options.layer_strength.value_or(1) * std::sqrt(mean);
        for_each_point([&](const std::size_t i, const Index &index) {
          double rest = 1;
          for (unsigned int d = 0; d < dim; ++d)
            rest *= 1 - profiles[d][index[d]];
          const Value k =
            std::sqrt(grid.values[i]) - Value(0, peak * (1 - rest));
          potential[i] = k * k;
        });
      }

      void
      shift_potential()
      {
        const auto [least, greatest] =
          std::minmax_element(potential.begin(),
                              potential.end(),
                              [](const Value a, const Value b) {
                                return a.real() < b.real();
                              });
        greatest_wave_number = std::sqrt(greatest->real());
        const Real k0_squared = (least->real() + greatest->real()) / 2;
        Real radius_squared = 0;
        for (const Value &k_squared : potential)
          radius_squared =
            std::max(radius_squared, std::norm(k_squared - k0_squared));

        // With ε equal to this radius, γ could vanish in the layer.
        shift = {k0_squared, Real(-1.05) * std::sqrt(radius_squared)};
        for (Value &value : potential)
          value -= shift;
      }

      /** The weights of a windowed sinc function around a point. */
      SparseVector
      interpolation(const dealii::Point<dim> &at) const
      {
        const double decay = 3 - std::log(accuracy);
        SparseVector result{{0, 1.}};
        for (unsigned int d = 0; d < dim; ++d)
          {
            const Axis &axis = problem.axes[d];
            const double gap = pi - greatest_wave_number * axis.cell_width();
            require(
              gap > 0.1,
              "The Born series needs more than two points on a wavelength.");
            const double radius = decay / gap;
            const double x = (at[d] - axis.position(0.5)) / axis.cell_width();
            const long n = axis.n_cells();
            for (const auto &[place, weight] : std::exchange(result, {}))
              for (long i = std::lround(std::ceil(x - radius)); i < x + radius;
                   ++i)
                {
                  const double t = i - x;
                  const double root =
                    std::sqrt(std::max(0., 1 - t * t / (radius * radius)));
                  const double sinc = t == 0 ? 1 : std::sin(pi * t) / (pi * t);
                  result.emplace_back(place * n + (i % n + n) % n,
                                      weight * sinc *
                                        std::exp(decay * (root - 1)));
                }
          }
        return result;
      }

      std::vector<Value>
      source(const Excitation<dim> &excitation) const
      {
        std::vector<Value> f(grid.size);
        if (excitation.incident_wave)
          for_each_point([&](const std::size_t i, const Index &index) {
            f[i] =
              problem.scattering_source(excitation.incident_wave, point(index));
          });
        double volume = 1;
        for (const Axis &axis : problem.axes)
          volume *= axis.cell_width();
        for (const PointSource<dim> &source : excitation.point_sources)
          for (const auto &[i, weight] : interpolation(source.position))
            f[i] += Value(source.amplitude * weight / volume);
        return f;
      }

      /** Returns the number of steps. */
      unsigned int
      iterate(const std::vector<Value> &f, std::vector<Value> &u)
      {
        std::vector<Value> green(grid.size);
        for_each_point([&](const std::size_t i, const Index &index) {
          Complex symbol = -shift;
          for (unsigned int d = 0; d < dim; ++d)
            symbol +=
              std::pow(phase(d, index[d]) / problem.axes[d].cell_width(), 2);
          green[i] = 1. / (symbol * static_cast<double>(grid.size));
        });

        const SolverOptions &solver = problem.settings.options.solver;
        const Value gamma(0, 1 / shift.imag());
        Value *const w = grid.values;
        std::copy(f.begin(), f.end(), w);
        std::vector<Value> earlier(grid.size / stride + 1);
        double last_change = 0;
        for (unsigned int step = 1;
             step <= solver.max_iterations.value_or(10000);
             ++step)
          {
            grid.forward();
            internal::parallel_ranges(grid.size,
                                      [&](std::size_t i,
                                          const std::size_t end) {
                                        for (; i < end; ++i)
                                          w[i] *= green[i];
                                      });
            grid.backward();
            internal::parallel_ranges(
              grid.size, [&](std::size_t i, const std::size_t end) {
                for (; i < end; ++i)
                  {
                    u[i] += gamma * potential[i] * (w[i] - u[i]);
                    w[i] = potential[i] * u[i] + f[i];
                  }
              });
            if (step % 10 != 0)
              continue;

            // The changes fall about geometrically, which gives the rest.
            const double change = relative_change(u, earlier);
            if (change * change <=
                solver.tolerance.value_or(1e-8) * (last_change - change))
              return step;
            last_change = change;
          }
        throw std::runtime_error("The Born series has not converged within "
                                 "Solver/Maximum iterations.");
      }

      /** At a sample of the points, whose values then replace `earlier`. */
      double
      relative_change(const std::vector<Value> &u,
                      std::vector<Value> &earlier) const
      {
        double change = 0;
        double norm = std::numeric_limits<double>::min();
        for (std::size_t i = 0; i < grid.size; i += stride)
          {
            change += std::norm(
              Complex(u[i] - std::exchange(earlier[i / stride], u[i])));
            norm += std::norm(Complex(u[i]));
          }
        return std::sqrt(change / norm);
      }

      static constexpr std::size_t stride = 17;

      const BoxProblem<dim> &problem;
      const double accuracy;
      FourierGrid<Real> grid;

      /** V, and κ₀² - iε. */
      std::vector<Value> potential;
      Value shift;

      const unsigned int row_length;
      double greatest_wave_number = 0;
    };
  } // namespace


  template <int dim>
  Report
  sum_born_series(const BoxProblem<dim> &problem)
  {
    // Single precision is twice as fast, and its rounding stays below this.
    return problem.settings.options.accuracy >= 1e-3 ?
             BornSeries<dim, float>(problem).solve() :
             BornSeries<dim, double>(problem).solve();
  }


  template Report
  sum_born_series(const BoxProblem<2> &);
  template Report
  sum_born_series(const BoxProblem<3> &);
} // namespace dealpw::peers
