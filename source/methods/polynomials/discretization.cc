// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>

#include "base/text.h"
#include "methods/polynomials/discretization.h"
#include "methods/polynomials/field.h"
#include "methods/polynomials/system.h"
#include "parallel/messages.h"

namespace dealpw::internal::polynomials
{
  namespace
  {
    /** Each rank has a whole vector, as it has all elements. */
    View
    as_column(VectorType &vector)
    {
      const std::size_t n = vector.size() / 2;
      return {reinterpret_cast<Complex *>(vector.begin()), n, 1, n};
    }


    template <int dim>
    class Factorization final : public Solver
    {
    public:
      Factorization(std::unique_ptr<System<dim>> given, const double tolerance)
        : system(std::move(given))
        , tolerance(tolerance)
      {
        system->factorize();
      }

      std::vector<SolveReport>
      solve(std::vector<VectorType> &solutions,
            const std::vector<VectorType> &rhs) override
      {
        solutions = rhs;
        const Matrix x(rhs[0].size() / 2, rhs.size());
        for (std::size_t j = 0; j < x.columns; ++j)
          copy(as_column(solutions[j]), x.column_range(j, 1));
        SolveReport report{true, 0, SolveRecord::missing};
        report.iteration_error = system->solve(x, tolerance);
        if (!(report.iteration_error <= tolerance))
          throw SolverFailure("the matrix is singular to rounding errors");
        for (std::size_t j = 0; j < x.columns; ++j)
          copy(x.column_range(j, 1), as_column(solutions[j]));
        return {rhs.size(), report};
      }

      void
      describe(SolveRecord &record) const override
      {
        record.method = "direct";
      }

    private:
      const std::unique_ptr<System<dim>> system;
      const double tolerance;
    };


    template <int dim>
    struct Coefficients final : Trace
    {
      explicit Coefficients(Solution<dim> solution)
        : solution(std::move(solution))
      {
      }

      double
      distance_from(const Trace &other) const override
      {
        double square = 0;
        for (const auto &change : solution.changes_from(
               dynamic_cast<const Coefficients &>(other).solution))
          square += change.square;
        return square > 0 ? std::sqrt(square / solution.square) : 0;
      }

      const Solution<dim> solution;
    };


    template <int dim>
    class PolynomialDiscretization final : public Discretization<dim>
    {
    public:
      PolynomialDiscretization(
        std::shared_ptr<const SimplexProblem<dim>> given_problem,
        std::shared_ptr<const Space<dim>> given_space,
        const Purpose<dim> &purpose)
        : problem(std::move(given_problem))
        , domain(problem->medium.domain)
        , space(std::move(given_space))
        , system(std::make_unique<System<dim>>(domain->communicator, space))
        , earlier(purpose.earlier)
      {
        this->batch_size = 32;
      }

      std::string
      describe(SolveRecord &record) const override
      {
        const auto [least, most] =
          std::minmax_element(space->degrees.begin(), space->degrees.end());
        record.cells = space->degrees.size();
        record.unknowns = space->size();
        record.degree = *most;
        if (space->layer.degree > 0)
          {
            record.layer_depth = space->layer.depth();
            record.layer_strength = LayerDepth::strength();
          }
        return join(record.cells,
                    dim == 2 ? " triangles" : " tetrahedra",
                    " of degree ",
                    *least == *most ? join(*most) : join(*least, '-', *most));
      }

      std::vector<VectorType>
      right_sides(const std::size_t first, const std::size_t count) override
      {
        std::vector<VectorType> all(count, VectorType(2 * space->size()));
        fail_together(domain->communicator, [&] {
          const Load<dim> *const loads = &problem->loads[first];
          const Matrix columns =
            polynomials::right_sides<dim>(*space, {loads, loads + count});
          for (std::size_t j = 0; j < count; ++j)
            copy(columns.column_range(j, 1), as_column(all[j]));
        });
        return all;
      }

      std::unique_ptr<Solver>
      make_solver() override
      {
        return std::make_unique<Factorization<dim>>(
          std::move(system), problem->medium.problem().options.accuracy / 100);
      }

      WaveField<dim>
      make_field(const VectorType &vector, Result<dim> &result) override
      {
        const ConstView column{reinterpret_cast<const Complex *>(
                                 vector.begin()),
                               space->size(),
                               1,
                               space->size()};
        last = std::make_shared<Coefficients<dim>>(Solution<dim>(
          space, {problem, &problem->loads[result.source]}, column));
        const Solution<dim> &own = last->solution;
        ErrorEstimate estimate{
          1, dealii::Vector<float>(domain->triangulation.n_active_cells())};
        if (earlier == nullptr)
          return make_polynomial_field<dim>(
            domain, own, own, 0, std::move(estimate));

        // On each element, the error may fall as slowly as the slowest order
        // allows.
        const Solution<dim> &poor = dynamic_cast<const Coefficients<dim> &>(
                                      *(*earlier)[result.source].trace)
                                      .solution;
        const auto changes = own.changes_from(poor);
        double square = 0;
        double energy = 0;
        double remaining = 0;
        for (std::size_t e = 0; e < changes.size(); ++e)
          {
            const double ratio = std::pow((poor.space->degrees[e] + 0.5) /
                                            (space->degrees[e] + 0.5),
                                          problem->slowest_order);
            square += changes[e].square;
            energy += changes[e].energy;
            remaining += changes[e].energy * ratio / (1 - ratio);
          }
        const double remainder = energy > 0 ? remaining / energy : 1;
        result.error_ratio = remainder / (1 + remainder);
        estimate.relative_error =
          square > 0 ?
            std::min(1., std::sqrt(square / own.square) * remainder) :
            0;

        if (energy > 0)
          for (const auto &cell : domain->physical_cells())
            estimate.indicators[cell->active_cell_index()] = static_cast<float>(
              estimate.relative_error *
              std::sqrt(changes[cell->index() / (dim + 1)].energy / energy /
                        (dim + 1)));
        return make_polynomial_field<dim>(
          domain, own, poor, remainder, std::move(estimate));
      }

      std::shared_ptr<const Trace>
      trace_of(const std::shared_ptr<const WaveField<dim>> & /*field*/) override
      {
        return last;
      }

    private:
      const std::shared_ptr<const SimplexProblem<dim>> problem;
      const typename Domain<dim>::Pointer domain;
      const std::shared_ptr<const Space<dim>> space;

      /** The solver takes it, so that the fields do not keep its memory. */
      std::unique_ptr<System<dim>> system;
      const std::vector<Result<dim>> *const earlier;
      std::shared_ptr<const Coefficients<dim>> last;
    };
  } // namespace


  template <int dim>
  std::shared_ptr<Discretization<dim>>
  assemble(std::shared_ptr<const SimplexProblem<dim>> problem,
           std::shared_ptr<const Space<dim>> space,
           const Purpose<dim> &purpose)
  {
    return std::make_shared<PolynomialDiscretization<dim>>(std::move(problem),
                                                           std::move(space),
                                                           purpose);
  }


  template std::shared_ptr<Discretization<2>>
  assemble(std::shared_ptr<const SimplexProblem<2>>,
           std::shared_ptr<const Space<2>>,
           const Purpose<2> &);
  template std::shared_ptr<Discretization<3>>
  assemble(std::shared_ptr<const SimplexProblem<3>>,
           std::shared_ptr<const Space<3>>,
           const Purpose<3> &);
} // namespace dealpw::internal::polynomials
