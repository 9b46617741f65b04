// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/precondition_diagonal_blocks.h>

#include "base/text.h"
#include "solvers/blocks/block_solver.h"
#include "solvers/system/given_vectors.h"

namespace dealpw
{
  using namespace dealpw::internal;

  struct PreconditionDiagonalBlocks::Implementation
  {
    Implementation(FaceBlockMatrix given, AdditionalData options)
      : matrix(std::move(given))
      , options(std::move(options))
      , solver(matrix.data())
    {
    }

    std::vector<SolveReport>
    solve(const dealii::ArrayView<VectorType> &solutions,
          const dealii::ArrayView<const VectorType> &rhs,
          const double tolerance,
          const unsigned int max_iterations) const
    {
      const DofMap &dofs = *matrix.data().dofs;
      GivenVectors given(dofs, solutions, rhs, tolerance);
      if (given.guess.columns == 0)
        given.guess = zeros(given.rhs.rows, given.rhs.columns);

      std::vector<SolveReport> reports =
        solver.solve(given.rhs,
                     given.guess,
                     {options, tolerance, max_iterations});
      write_solutions(dofs, given.guess, rhs, solutions);

      for (const SolveReport &report : reports)
        if (!report.converged)
          throw SolverFailure(
            join("CG did not converge: the relative error may be ",
                 rounded(std::fmin(1., report.iteration_error)),
                 " after ",
                 report.iterations,
                 " iterations, and the tolerance is ",
                 tolerance,
                 ". ",
                 report.iterations < max_iterations ?
                   "Rounding errors stopped it. Raise the tolerance, or use "
                   "BDDC." :
                   "Allow more iterations, or use BDDC."),
            reports);
      return reports;
    }

    FaceBlockMatrix matrix;
    AdditionalData options;
    BlockSolver solver;
  };


  void
  PreconditionDiagonalBlocks::initialize(const FaceBlockMatrix &matrix,
                                         const AdditionalData &additional_data)
  {
    fail_together(matrix.data().dofs->communicator, [&] {
      matrix.data().check_compressed();
      if (!(additional_data.lambda_min.value_or(1) > 0))
        throw Error("The least eigenvalue must be positive.");
    });
    implementation.reset();
    implementation = std::make_shared<Implementation>(matrix, additional_data);
  }


  const PreconditionDiagonalBlocks::Implementation &
  PreconditionDiagonalBlocks::initialized() const
  {
    if (!implementation)
      throw Error("Call PreconditionDiagonalBlocks::initialize() first.");
    return *implementation;
  }


  void
  PreconditionDiagonalBlocks::apply(
    const dealii::ArrayView<double> &dst,
    const dealii::ArrayView<const double> &src) const
  {
    const BlockSolver &solver = initialized().solver;
    solver.matrix.dofs->transform(src, dst, [&](const ConstView &residual) {
      return solver.diagonal.solve(residual);
    });
  }


  SolveReport
  PreconditionDiagonalBlocks::solve(VectorType &solution,
                                    const VectorType &rhs,
                                    const double tolerance,
                                    const unsigned int max_iterations) const
  {
    return initialized()
      .solve({&solution, 1}, {&rhs, 1}, tolerance, max_iterations)
      .front();
  }


  std::vector<SolveReport>
  PreconditionDiagonalBlocks::solve(std::vector<VectorType> &solutions,
                                    const std::vector<VectorType> &rhs,
                                    const double tolerance,
                                    const unsigned int max_iterations) const
  {
    solutions.resize(rhs.size());
    if (rhs.empty())
      return {};
    return initialized().solve(solutions, rhs, tolerance, max_iterations);
  }


  double
  PreconditionDiagonalBlocks::flops() const
  {
    return initialized().solver.flops;
  }
} // namespace dealpw
