// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "algebra/blas.h"
#include "parallel/messages.h"
#include "solvers/blocks/block_solver.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * What is known of the error of one right side. Norms are those of the
     * diagonal blocks D, and ρ is the residual's square in the norm of D⁻¹.
     */
    class ErrorBound
    {
    public:
      explicit ErrorBound(const BlockIteration &iteration)
        : tolerance(iteration.tolerance)
        , lambda_min(iteration.lambda_min.value_or(1))
        , is_lambda_known(iteration.lambda_min.has_value())
      {
      }

      /** Take the true ρ and the solution's square, between two cycles. */
      void
      check(const double rho, const double square)
      {
        // A rounded matrix may leave a smooth residual, which is small beside
        // CG's own, but makes a larger error.
        const double from_cg = std::max(error * std::sqrt(rho / expected_rho),
                                        error + from_rounding);
        const double from_residual =
          rho == 0 ? 0 : std::sqrt(rho / square) / lambda_min;
        error = std::fmin(from_cg, from_residual);
        is_met = rho == 0 || (is_lambda_known && error <= 1.5 * tolerance);
        is_stuck =
          !is_met && !(rho < std::max(0.25 * first_rho,
                                      std::min(first_rho, 2 * expected_rho)));
        first_rho = rho;
        known_square = square;
      }

      /**
       * The StoppingRule. CG's squares are `scale` times the true ones, and its
       * matrix has the relative error `rounding`.
       */
      bool
      stops(const unsigned int n_steps,
            const Recurrence &cg,
            const double scale,
            const double rounding)
      {
        expected_rho = cg.rho / scale;
        const auto update = [&] {
          const double square =
            std::max(scale * known_square, cg.solution_square);
          error = cg.error_bound(lambda_min) / std::sqrt(square);
          from_rounding =
            rounding / lambda_min * std::sqrt(cg.solution_square / square);
        };
        update();
        const bool is_exhausted =
          !(expected_rho > rounding * rounding * first_rho);
        if (n_steps > 0 &&
            (n_steps % 8 == 0 || error <= tolerance || is_exhausted))
          {
            // Until it settles, the Ritz value falls with the steps squared.
            const double ritz_value = cg.least_ritz_value(n_steps);
            lambda_min = std::min(lambda_min, ritz_value);
            update();
            const bool has_settled =
              n_steps >= 8 &&
              ritz_value > 0.75 * cg.least_ritz_value(3 * n_steps / 4);

            // The residual of a good guess hides the slow modes at first.
            is_lambda_known |=
              error <= tolerance && has_settled &&
              (known_square == 0 || expected_rho < 1e-6 * first_rho);
          }
        is_lambda_known |= is_exhausted;
        return is_exhausted ||
               (n_steps > 0 && is_lambda_known && error <= tolerance);
      }

      /** From CG's usual rate, if the greatest eigenvalue is `lambda_max`. */
      double
      steps_left(const double lambda_max) const
      {
        return std::max(0., std::log(std::min(error, 1.) / tolerance)) *
               std::sqrt(lambda_max / lambda_min) / 2;
      }

      double tolerance;
      double lambda_min;
      bool is_lambda_known;
      double error = std::numeric_limits<double>::infinity();
      bool is_met = false;

      /** Whether the last cycle hardly lowered the residual. */
      bool is_stuck = false;

    private:
      double known_square = 0;
      double from_rounding = 0;

      /** Before the cycle, and what CG has made of it. */
      double first_rho = std::numeric_limits<double>::infinity();
      double expected_rho = 0;
    };


  } // namespace


  /**
   * One solve. Each *cycle* runs CG on the true residual with a rounded matrix,
   * until the error is small enough or the rounding would show. One cycle is
   * usually enough.
   */
  class BlockSolver::Cycles
  {
  public:
    Cycles(const BlockSolver &solver,
           const View &x,
           const BlockIteration &iteration)
      : solver(solver)
      , matrix(solver.matrix)
      , x(x)
      , iteration(iteration)
      , bounds(x.columns, ErrorBound(iteration))
      , reports(x.columns)
      , is_single(matrix.factored.empty() && iteration.tolerance >= 3e-6)
    {
    }

    std::vector<SolveReport>
    run(const ConstView &rhs)
    {
      const MPI_Comm communicator = matrix.dofs->communicator;
      const std::vector<double> rhs_squares =
        column_dots<Complex>(communicator, rhs, rhs);
      for (std::size_t j = 0; j < x.columns; ++j)
        if (rhs_squares[j] == 0)
          set_zero(x.column_range(j, 1));

      while (true)
        {
          const std::vector<double> squares = solver.diagonal.squares(x);
          Matrix residual = copy_of(rhs);
          if (squares != std::vector<double>(squares.size()))
            add(-1, matrix.apply(x), residual);
          const std::vector<double> rho =
            column_dots<Complex>(communicator,
                                 solver.diagonal.solve(residual),
                                 residual);
          std::vector<double> sizes =
            column_dots<Complex>(communicator, residual, residual);

          bool is_done = true;
          bool is_stuck = false;
          for (std::size_t j = 0; j < x.columns; ++j)
            {
              if (SolveReport &report = reports[j]; !report.converged)
                {
                  bounds[j].check(rho[j], squares[j]);
                  report.converged = bounds[j].is_met;
                  report.iteration_error = bounds[j].error;
                  report.interface_residual =
                    sizes[j] == 0 ? 0 : std::sqrt(sizes[j] / rhs_squares[j]);
                }
              if (reports[j].converged)
                set_zero(residual.column_range(j, 1));
              sizes[j] = reports[j].converged ? 1 : std::sqrt(sizes[j]);
              is_done &= reports[j].converged;
              is_stuck |= bounds[j].is_stuck;
            }
          if (is_done || n_steps >= iteration.max_iterations ||
              (is_stuck && !is_single))
            return reports;
          is_single &= !is_stuck;
          record(
            !matrix.factored.empty() ? on_whole_system(std::move(residual)) :
            is_single ? on_black_blocks(solver.in_single, residual, sizes) :
                        on_black_blocks(solver.in_double, residual, sizes));
        }
    }

  private:
    /** `scales` are as in ErrorBound::stops(). */
    StoppingRule
    rule(std::vector<double> scales, const double lambda_max)
    {
      return [this,
              lambda_max,
              scales = std::move(scales),
              watched = 0U](const std::size_t j,
                            const unsigned int n,
                            const Recurrence &cg) mutable {
        const bool stops = bounds[j].stops(
          n, cg, scales[j], is_single ? 3e-7 : DiagonalBlocks::rounding);
        if (iteration.watch && !stops && n % 8 == 0 &&
            std::exchange(watched, n) != n)
          iteration.watch(
            {n_steps + n, bounds[j].error, bounds[j].steps_left(lambda_max)});
        return stops;
      };
    }

    std::vector<SolveReport>
    on_whole_system(Matrix residual)
    {
      const Matrix correction = zeros(x.rows, x.columns);
      auto outcome = conjugate_gradients<Complex>(
        matrix.dofs->communicator,
        [&](const ConstView &v) { return matrix.apply(v); },
        [&](const ConstView &v) { return solver.diagonal.solve(v); },
        std::move(residual),
        correction,
        {0, iteration.max_iterations - n_steps},
        rule(std::vector<double>(x.columns, 1), 5));
      add(1, correction, x);
      return outcome;
    }

    template <typename Real>
    std::vector<SolveReport>
    on_black_blocks(std::optional<RedBlack<Real>> &stored,
                    const ConstView &residual,
                    const std::vector<double> &sizes)
    {
      const RedBlack<Real> &system =
        stored ?
          *stored :
          stored.emplace(matrix,
                         solver.couplings ? *solver.couplings :
                                            solver.couplings.emplace(matrix),
                         solver.diagonal);
      std::vector<double> scales = sizes;
      for (double &scale : scales)
        scale = system.unit / (scale * scale);
      auto outcome =
        system.add_solution(residual,
                            sizes,
                            x,
                            {0, iteration.max_iterations - n_steps},
                            rule(scales, 1));

      unsigned int most = 0;
      for (std::size_t j = 0; j < x.columns; ++j)
        {
          most = std::max(most, outcome[j].iterations);
          // The red blocks alone may solve the system.
          bounds[j].is_lambda_known |=
            outcome[j].converged && outcome[j].iterations == 0;
        }
      solver.flops +=
        system.flops() * static_cast<double>(x.columns * (most + 1));
      return outcome;
    }

    void
    record(const std::vector<SolveReport> &cycle)
    {
      for (std::size_t j = 0; j < x.columns; ++j)
        {
          SolveReport &report = reports[j];
          n_steps = std::max(n_steps, report.iterations += cycle[j].iterations);
          report.lambda_min = std::fmin(report.lambda_min, cycle[j].lambda_min);
          report.lambda_max = std::fmax(report.lambda_max, cycle[j].lambda_max);
        }
    }

    const BlockSolver &solver;
    const MatrixData &matrix;
    const View &x;
    const BlockIteration &iteration;
    std::vector<ErrorBound> bounds;
    std::vector<SolveReport> reports;
    bool is_single;
    unsigned int n_steps = 0;
  };


  BlockSolver::BlockSolver(const MatrixData &matrix)
    : matrix(matrix)
    , diagonal(matrix, matrix.factored.empty())
  {
  }


  std::vector<SolveReport>
  BlockSolver::solve(const ConstView &rhs,
                     const View &x,
                     const BlockIteration &iteration) const
  {
    const SerialBlas serial_blas;
    BlockIteration informed = iteration;
    if (least_ritz_value > 0)
      informed.lambda_min =
        std::min(least_ritz_value, iteration.lambda_min.value_or(1));
    std::vector<SolveReport> reports = Cycles(*this, x, informed).run(rhs);
    for (const SolveReport &report : reports)
      if (report.converged && report.iterations >= 8)
        least_ritz_value = std::fmin(least_ritz_value, report.lambda_min);
    return reports;
  }
} // namespace dealpw::internal
