// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/direct_solver.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/precondition_diagonal_blocks.h>

#include "base/machine.h"
#include "base/random_bits.h"
#include "base/text.h"
#include "parallel/messages.h"
#include "solvers/choice/make_solver.h"
#include "solvers/direct/flux_solver.h"
#include "solvers/system/given_vectors.h"
#include "solvers/system/matrix_data.h"

namespace dealpw::internal
{
  namespace
  {
    using Vectors = std::vector<VectorType>;

    /** What all solvers of one system share. */
    struct SolverInput : BlockSystem
    {
      /** The tolerance of the blocks, which is an error. */
      double
      error_tolerance() const
      {
        const double given = options.tolerance.value_or(shape.tolerance);
        return accuracy_to_confirm > 0 ? std::min(given, shape.tolerance) :
                                         given;
      }

      /** That of the other solvers. */
      double
      residual_tolerance() const
      {
        const double given = options.tolerance.value_or(residual);
        return accuracy_to_confirm > 0 ?
                 std::min(given, std::max(accuracy_to_confirm / 100, 1e-13)) :
                 given;
      }

      SolverOptions options;
      Observer &observer;

      /** Whether BDDC may take over from another solver. */
      bool has_fallback;
    };


    class BddcSolver final : public Solver
    {
    public:
      explicit BddcSolver(const SolverInput &input)
        : input(input)
      {
        const Subdomains parts = input.make_subdomains();
        n_subdomains = parts.size();
        subdomains = std::make_shared<std::vector<unsigned int>>(parts.parts());
        bddc.initialize(input.matrix, parts, input.options.bddc);
        const auto &levels = bddc.statistics().levels;
        input.observer.progress("set-up",
                                join(n_subdomains,
                                     " subdomains, ",
                                     levels.size() + 1,
                                     " levels, coarsest size ",
                                     levels.empty() ?
                                       0 :
                                       levels.back().coarse_size));
      }

      std::vector<SolveReport>
      solve(Vectors &solutions, const Vectors &rhs) override
      {
        return bddc.solve(solutions,
                          rhs,
                          input.residual_tolerance(),
                          input.options.max_iterations.value_or(200));
      }

      void
      describe(SolveRecord &record) const override
      {
        record.method = "bddc";
        record.subdomains = n_subdomains;
        record.bddc = bddc.statistics();
      }

    private:
      const SolverInput &input;
      PreconditionAdaptiveBDDC bddc;
      unsigned int n_subdomains = 0;
    };


    class DiagonalBlockSolver final : public Solver
    {
    public:
      explicit DiagonalBlockSolver(const SolverInput &input)
        : input(input)
        , communicator(input.matrix.data().dofs->communicator)
      {
        std::optional<double> lambda_min;
        for (const SolveRecord &record : input.earlier)
          if (record.method == "blocks" && record.lambda_min > 0)
            lambda_min = std::min(lambda_min.value_or(1), record.lambda_min);
        blocks.initialize(input.matrix,
                          {[this](const auto &progress) { watch(progress); },
                           lambda_min});
        input.observer.progress("set-up", "inverted the diagonal blocks");
        if (input.shape.reverberates)
          find_slowest_mode();
      }

      std::vector<SolveReport>
      solve(Vectors &solutions, const Vectors &rhs) override
      {
        if (input.next_guess)
          std::for_each(solutions.begin(), solutions.end(), input.next_guess);
        start = last_shown = elapsed_seconds();
        std::vector<SolveReport> reports =
          blocks.solve(solutions,
                       rhs,
                       input.error_tolerance(),
                       input.options.max_iterations.value_or(10000));
        for (SolveReport &report : reports)
          report.relative_residual = report.interface_residual;
        return reports;
      }

      void
      describe(SolveRecord &record) const override
      {
        record.method = "blocks";
        if (!input.shape.has_face_blocks)
          record.solver_flops = reduced(communicator, MPI_SUM, blocks.flops());
      }

    private:
      /**
       * A source may drive a resonant mode so weakly that CG stops before it
       * has seen it, though that mode is most of the field. A random right side
       * has about 1/√n of each mode, and the blocks keep its least Ritz value.
       */
      void
      find_slowest_mode()
      {
        Vectors noise(1);
        input.matrix.initialize_dof_vector(noise[0]);
        for (const auto i : noise[0].locally_owned_elements())
          noise[0](i) = 0x1p-63 * static_cast<double>(random_bits(i)) - 1;
        Vectors response(1);
        start = last_shown = elapsed_seconds();
        try
          {
            blocks.solve(response,
                         noise,
                         0.1 / std::sqrt(noise[0].size()),
                         input.options.max_iterations.value_or(10000));
          }
        catch (const SolverFailure &failure)
          {
            // Its reports are not those of the sources.
            throw SolverFailure(failure.what());
          }
      }

      /** End the solve if BDDC would now be faster, and show the time that is
       * left. */
      void
      watch(const PreconditionDiagonalBlocks::Progress &progress)
      {
        const SolverCost cost = cost_of(SolverOptions::blocks, input.shape);
        if (input.has_fallback && progress.iterations > cost.steps / 2 &&
            std::max(progress.iterations_left, progress.iterations / 2.) *
                cost.step >
              1.5 *
                cost_of(SolverOptions::adaptive_bddc, input.shape).seconds())
          throw SolverFailure("The blocks converge slowly.");

        // All ranks must call the observer alike.
        if (reduced(communicator, MPI_MAX, elapsed_seconds() - last_shown) <
              5 ||
            progress.iterations == 0)
          return;
        last_shown = elapsed_seconds();
        const double steps_left =
          std::max(progress.iterations_left,
                   progress.error < 0.3 ? 0 : cost.steps - progress.iterations);
        input.observer.progress("solve",
                                join("step ",
                                     progress.iterations,
                                     ", error below ",
                                     rounded(std::min(progress.error, 1.), 2),
                                     ", about ",
                                     std::lround(steps_left *
                                                 (last_shown - start) /
                                                 progress.iterations),
                                     " s left"));
      }

      const SolverInput &input;
      const MPI_Comm communicator;
      PreconditionDiagonalBlocks blocks;
      double start = 0;
      double last_shown = 0;
    };


    /** The factorization of the whole matrix. */
    class MatrixFactorization final : public Solver
    {
    public:
      explicit MatrixFactorization(const SolverInput &input)
        : inverse(input.matrix)
      {
        input.observer.progress("set-up", "factorized by the direct solver");
      }

      std::vector<SolveReport>
      solve(Vectors &solutions, const Vectors &rhs) override
      {
        for (std::size_t i = 0; i < rhs.size(); ++i)
          inverse.solve(solutions[i], rhs[i]);
        return std::vector<SolveReport>(rhs.size(),
                                        {true, 0, SolveRecord::missing});
      }

      void
      describe(SolveRecord &record) const override
      {
        record.method = "direct";
      }

    private:
      DirectSolver inverse;
    };


    /** The factorization of the system for the fluxes alone. */
    class FluxFactorization final : public Solver
    {
    public:
      explicit FluxFactorization(const SolverInput &input)
        : input(input)
        , inverse(input.matrix.data())
      {
        input.observer.progress("set-up",
                                "factorized the system of the fluxes");
      }

      std::vector<SolveReport>
      solve(Vectors &solutions, const Vectors &rhs) override
      {
        const DofMap &dofs = *input.matrix.data().dofs;
        const GivenVectors given(dofs,
                                 solutions,
                                 rhs,
                                 input.residual_tolerance());
        std::vector<SolveReport> reports =
          inverse.solve(given.rhs,
                        std::max(1e-12, input.residual_tolerance() / 100));
        write_solutions(dofs, given.rhs, rhs, solutions);
        for (SolveReport &report : reports)
          if (!report.converged)
            throw SolverFailure("A cell is too close to a resonance for the "
                                "direct solver. Set Solver/Method = bddc.",
                                reports);
          else if (report.iterations ==
                   1) // Later steps only update the residual.
            report.relative_residual = report.interface_residual;
        return reports;
      }

      void
      describe(SolveRecord &record) const override
      {
        record.method = "direct";
      }

    private:
      const SolverInput &input;
      FluxSolver inverse;
    };


    /** Chooses a solver, falls back on BDDC, and checks the true residuals. */
    class CheckedSolver final : public Solver
    {
    public:
      CheckedSolver(SolverInput given, const double memory)
        : input(std::move(given))
      {
        SystemShape shape = input.shape;
        shape.tolerance = input.options.tolerance.value_or(shape.tolerance);
        method = choose_solver(input.options, shape, memory);
        if (input.has_fallback && !input.earlier.empty() &&
            input.earlier[0].method == "bddc")
          method = SolverOptions::adaptive_bddc;
        with_fallback([] {});
      }

      std::vector<SolveReport>
      solve(Vectors &solutions, const Vectors &rhs) override
      {
        std::vector<SolveReport> reports;
        std::string failure;
        try
          {
            with_fallback([&] {
              solutions = Vectors(rhs.size());
              reports = solver->solve(solutions, rhs);
            });
          }
        catch (const SolverFailure &error)
          {
            if (error.reports.size() != rhs.size())
              throw;
            std::tie(failure, reports) = std::pair(error.what(), error.reports);
          }

        const double tolerance = method == SolverOptions::blocks ?
                                   input.error_tolerance() :
                                   input.residual_tolerance();
        for (std::size_t i = 0; i < reports.size(); ++i)
          {
            double &residual = reports[i].relative_residual;
            if (std::isnan(residual))
              residual = true_residual(solutions[i], rhs[i]);
            if (!(residual <= std::max(1e-6, 1e3 * tolerance)) &&
                std::exchange(reports[i].converged, false))
              failure = "The solution leaves a relative residual of " +
                        rounded(residual) +
                        "; the matrix is too ill-conditioned, so take fewer "
                        "directions or cells of a better shape.";
          }
        if (!failure.empty())
          throw SolverFailure(failure, reports);
        return reports;
      }

      void
      describe(SolveRecord &record) const override
      {
        if (solver)
          solver->describe(record);
      }

    private:
      /** Set the solver up if that is not done yet, and run `work`. */
      void
      with_fallback(const std::function<void()> &work)
      try
        {
          if (!solver)
            solver = set_up();
          subdomains = solver->subdomains;
          work();
        }
      catch (const SolverFailure &)
        {
          if (!input.has_fallback || method == SolverOptions::adaptive_bddc)
            throw;
          input.observer.progress(
            "solve", "this solver converges slowly, so BDDC takes over");
          solver.reset();
          method = SolverOptions::adaptive_bddc;
          with_fallback(work);
        }

      std::unique_ptr<Solver>
      set_up() const
      {
        if (method == SolverOptions::adaptive_bddc)
          return std::make_unique<BddcSolver>(input);
        if (method == SolverOptions::blocks)
          return std::make_unique<DiagonalBlockSolver>(input);
        if (input.options.method == SolverOptions::automatic)
          return std::make_unique<FluxFactorization>(input);
        return std::make_unique<MatrixFactorization>(input);
      }

      double
      true_residual(const VectorType &solution, const VectorType &rhs)
      {
        if (product.size() == 0)
          product.reinit(rhs, true);
        input.matrix.vmult(product, solution);
        product -= rhs;
        const double norm = rhs.l2_norm();
        return product.l2_norm() / (norm > 0 ? norm : 1);
      }

      const SolverInput input;
      SolverOptions::Method method;
      std::unique_ptr<Solver> solver;
      VectorType product;
    };
  } // namespace


  std::unique_ptr<Solver>
  make_solver(BlockSystem system,
              const SolverOptions &options,
              const double memory,
              Observer &observer)
  {
    const bool has_fallback =
      options.method == SolverOptions::automatic &&
      system.shape.has_exact_terms &&
      cost_of(SolverOptions::adaptive_bddc, system.shape).bytes < 0.7 * memory;
    return std::make_unique<CheckedSolver>(
      SolverInput{std::move(system), options, observer, has_fallback}, memory);
  }
} // namespace dealpw::internal
