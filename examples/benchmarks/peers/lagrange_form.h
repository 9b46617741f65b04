// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_lagrange_form_h
#define dealpw_benchmarks_lagrange_form_h

#include <deal.II/base/utilities.h>

#include "box_problem.h"
#include "tensor_integrals.h"

namespace dealpw::peers
{
  /**
   * The cell matrices and loads of the Galerkin method with FE_Q, for
   * -div(∇u/ρ) - κ²u/ρ = f/ρ. The quadrature follows the medium's tiles, so the
   * cells need not. Shape functions are in lexicographic order.
   */
  template <int dim>
  class LagrangeForm
  {
  public:
    /** A cell's place along each axis. */
    using Index = std::array<int, std::size_t{dim}>;

    LagrangeForm(const BoxProblem<dim> &problem, const unsigned int degree)
      : problem(problem)
      , n_functions(dealii::Utilities::pow(degree + 1, dim))
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          const Axis &axis = problem.axes[d];
          for (unsigned int i = 0; i < axis.n_cells(); ++i)
            {
              const std::vector<double> x = breaks(axis, i);
              matrix_rules[d].push_back(IntervalRule::composite(
                degree, x, problem.is_constant_on_tiles));
              load_rules[d].push_back(
                IntervalRule::composite(degree, x, false));
            }
          for (const unsigned int side : {0U, 1U})
            end_rules.push_back(IntervalRule::end(
              degree, side, axis.position(side * axis.n_cells())));
        }

      const unsigned int n = degree + 1;
      for (unsigned int j = 0; j < n_functions; ++j)
        for (unsigned int i = j; i < n_functions; ++i)
          {
            unsigned int place = 0;
            for (unsigned int step = n_functions / n; step > 0; step /= n)
              place = place * (n * (n + 1) / 2) +
                      pair_index(i / step % n, j / step % n);
            places.push_back(place);
          }
    }

    /** Append the lower triangle of a cell's matrix, column by column. */
    void
    append_matrix(const Index &cell, std::vector<Complex> &entries) const
    {
      std::vector<Complex> integrals;
      const Region whole = region(matrix_rules, cell);
      std::vector<Complex> inverse_density;
      std::vector<Complex> mass;
      for (const dealii::Point<dim> &point : whole.points())
        {
          const auto [k, density, loss_angle] = problem.material(point);
          inverse_density.emplace_back(1 / density);
          mass.push_back(-k * k / density);
        }
      std::vector<const Weights *> axes =
        whole.weights(&IntervalRule::products);
      add_integrals(axes, mass, whole.stretch, integrals);
      for (unsigned int d = 0; d < dim; ++d)
        {
          const Complex s = stretch(d, cell[d]);
          axes[d] = &whole.rules[d]->slope_products;
          add_integrals(axes,
                        inverse_density,
                        whole.stretch / (s * s),
                        integrals);
          axes[d] = &whole.rules[d]->products;
        }

      for (const unsigned int face : boundary_faces(cell))
        {
          const Region side = region(matrix_rules, cell, face);
          std::vector<Complex> coefficient;
          for (const dealii::Point<dim> &point : side.points())
            {
              const auto [k, density, loss_angle] = problem.material(point);
              coefficient.push_back(robin_coefficient(face, k) / density);
            }
          add_integrals(side.weights(&IntervalRule::products),
                        coefficient,
                        side.stretch,
                        integrals);
        }
      for (const unsigned int place : places)
        entries.push_back(integrals[place]);
    }

    /** A cell's load without the point sources, or nothing if it has none. */
    std::vector<Complex>
    load(const Index &cell, const Excitation<dim> &excitation) const
    {
      std::vector<Complex> integrals;
      const auto add = [&](const Region &part, const auto &f) {
        std::vector<Complex> coefficient;
        for (const dealii::Point<dim> &point : part.points())
          {
            const Material material = problem.material(point);
            coefficient.push_back(f(point, material.wave_number) /
                                  material.density);
          }
        add_integrals(part.weights(&IntervalRule::values),
                      coefficient,
                      part.stretch,
                      integrals);
      };
      if (excitation.incident_wave)
        add(region(load_rules, cell), [&](const auto &point, Complex) {
          return problem.scattering_source(excitation.incident_wave, point);
        });
      if (excitation.boundary_data || excitation.boundary_wave)
        for (const unsigned int face : boundary_faces(cell))
          add(region(load_rules, cell, face),
              [&](const auto &point, const Complex k) {
                return robin_data(excitation, face, point, k);
              });
      return integrals;
    }

  private:
    using Rules = std::array<std::vector<IntervalRule>, std::size_t{dim}>;

    /** A cell or one of its faces. */
    struct Region
    {
      std::array<const IntervalRule *, std::size_t{dim}> rules;

      /** The factor by which the absorbing layer stretches its measure. */
      Complex stretch = 1;

      std::vector<dealii::Point<dim>>
      points() const
      {
        std::size_t count = 1;
        for (const IntervalRule *rule : rules)
          count *= rule->points.size();
        std::vector<dealii::Point<dim>> result(count);
        for (std::size_t q = 0; q < count; ++q)
          for (std::size_t d = 0, rest = q; d < dim; ++d)
            {
              result[q][d] = rules[d]->points[rest % rules[d]->points.size()];
              rest /= rules[d]->points.size();
            }
        return result;
      }

      std::vector<const Weights *>
      weights(Weights IntervalRule::*const kind) const
      {
        std::vector<const Weights *> result(dim);
        for (unsigned int d = 0; d < dim; ++d)
          result[d] = &(rules[d]->*kind);
        return result;
      }
    };

    /**
     * The ends of a cell, and the places between them where the medium is not
     * smooth: the tiles' ends, and their centers if it may be interpolated.
     */
    std::vector<double>
    breaks(const Axis &axis, const unsigned int cell) const
    {
      std::vector<double> x{axis.position(cell)};
      const double end = axis.position(cell + 1);
      const double margin = 1e-9 * axis.cell_width();
      const unsigned int n =
        axis.n_tiles * (problem.is_constant_on_tiles ? 1 : 2);
      for (unsigned int i = 1; i < n; ++i)
        if (const double next = axis.lower + (axis.upper - axis.lower) * i / n;
            next > x.back() + margin && next < end - margin)
          x.push_back(next);
      x.push_back(end);
      return x;
    }

    Complex
    stretch(const unsigned int d, const int cell) const
    {
      const Axis &axis = problem.axes[d];
      const double center = axis.position(cell + 0.5);
      if (center > axis.lower && center < axis.upper)
        return 1;
      return {1, -problem.settings.options.layer_strength.value_or(1)};
    }

    Region
    region(const Rules &rules,
           const Index &cell,
           const unsigned int face = 2 * dim) const
    {
      Region result{};
      for (unsigned int d = 0; d < dim; ++d)
        if (d == face / 2)
          result.rules[d] = &end_rules[face];
        else
          {
            result.rules[d] = &rules[d][cell[d]];
            result.stretch *= stretch(d, cell[d]);
          }
      return result;
    }

    /** A face's number is also its boundary id. */
    std::vector<unsigned int>
    boundary_faces(const Index &cell) const
    {
      std::vector<unsigned int> faces;
      for (unsigned int face = 0; face < 2 * dim; ++face)
        if (const int last = problem.axes[face / 2].n_cells() - 1;
            cell[face / 2] == (face % 2 == 0 ? 0 : last))
          faces.push_back(face);
      return faces;
    }

    BoundaryCondition
    condition(const unsigned int face) const
    {
      const auto listed = problem.conditions.find(face);
      return listed == problem.conditions.end() ? BoundaryCondition{} :
                                                  listed->second;
    }

    /** Each condition is ∂u/∂n + βu = g. A sound-soft wall has a huge β. */
    Complex
    robin_coefficient(const unsigned int face, const Complex k) const
    {
      const auto [kind, admittance] = condition(face);
      if (kind == BoundaryCondition::sound_soft)
        return 1e10 / problem.axes[face / 2].cell_width();
      return kind == BoundaryCondition::sound_hard ?
               0. :
               Complex(0, 1) * k * admittance;
    }

    Complex
    robin_data(const Excitation<dim> &excitation,
               const unsigned int face,
               const dealii::Point<dim> &point,
               const Complex k) const
    {
      dealii::Tensor<1, dim> normal;
      normal[face / 2] = face % 2 == 0 ? -1 : 1;
      const Complex beta = robin_coefficient(face, k);
      if (excitation.boundary_wave)
        {
          const WaveSample<dim> u = excitation.boundary_wave(point);
          return u.gradient * normal + beta * u.value;
        }
      const Complex g = excitation.boundary_data({point, normal, k, face});
      return condition(face).kind == BoundaryCondition::sound_soft ? beta * g :
                                                                     g;
    }

    const BoxProblem<dim> &problem;
    const unsigned int n_functions;

    /** For each axis and cell, and for each side of the box. */
    Rules matrix_rules;
    Rules load_rules;
    std::vector<IntervalRule> end_rules;

    /** Where each entry of the lower triangle is among a cell's integrals. */
    std::vector<unsigned int> places;
  };
} // namespace dealpw::peers

#endif
