// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/precondition_adaptive_bddc.h>

#include <sstream>

#include "solvers/bddc/hierarchy.h"
#include "solvers/partition/decomposition.h"
#include "solvers/system/given_vectors.h"
#include "solvers/system/matrix_data.h"

namespace dealpw
{
  using namespace dealpw::internal;

  namespace
  {
    void
    check_settings(const BDDCSettings &settings)
    {
      if (settings.threshold && !(*settings.threshold >= 1))
        throw Error("The threshold must be at least 1.");
      if (settings.levels && *settings.levels < 2)
        throw Error("BDDC needs at least 2 levels.");
      if (settings.min_constraints > settings.max_constraints)
        throw Error(
          "The least number of constraints per edge exceeds the most.");
      if (settings.inner_tolerance &&
          !(*settings.inner_tolerance > 0 && *settings.inner_tolerance < 1))
        throw Error("The inner tolerance must be between 0 and 1.");
    }


    void
    throw_unless_converged(const std::vector<SolveReport> &reports,
                           const IterationSettings &iteration,
                           const BDDCSettings &settings)
    {
      const auto failed =
        std::find_if(reports.begin(), reports.end(), [](const auto &r) {
          return !r.converged;
        });
      if (failed == reports.end())
        return;

      std::ostringstream message;
      message << "CG did not converge: the relative residual is "
              << failed->interface_residual << " after " << failed->iterations
              << " iterations, and the tolerance is " << iteration.tolerance
              << ". ";
      if (failed->iterations < iteration.max_iterations)
        message << "Rounding errors stopped it. Raise the tolerance, or use "
                   "fewer directions.";
      else if (settings.max_constraints != BDDCSettings().max_constraints)
        message << "Allow more constraints per edge or more iterations, or "
                   "raise the tolerance.";
      else
        message << "Allow more iterations, lower the threshold (now "
                << *settings.threshold
                << "), use fewer levels, or raise the tolerance.";
      throw SolverFailure(message.str(), reports);
    }
  } // namespace


  struct PreconditionAdaptiveBDDC::Implementation
  {
    std::vector<SolveReport>
    solve(const dealii::ArrayView<VectorType> &solutions,
          const dealii::ArrayView<const VectorType> &rhs,
          const double tolerance,
          const unsigned int max_iterations) const
    {
      const GivenVectors given(*dofs, solutions, rhs, tolerance);
      const IterationSettings iteration{tolerance,
                                        max_iterations,
                                        settings.inner_tolerance.has_value()};
      const SerialBlas serial_blas;
      std::vector<SolveReport> reports =
        hierarchy.finest().solve(given.rhs, given.guess, iteration);
      write_solutions(*dofs, given.rhs, rhs, solutions);
      throw_unless_converged(reports, iteration, settings);
      return reports;
    }

    std::shared_ptr<const DofMap> dofs;
    BDDCSettings settings;
    Hierarchy hierarchy;
  };


  void
  PreconditionAdaptiveBDDC::initialize(const FaceBlockMatrix &matrix,
                                       const Subdomains &subdomains,
                                       const AdditionalData &additional_data)
  {
    const MatrixData &data = matrix.data();
    const Decomposition &decomposition = subdomains.data();
    BDDCSettings settings = additional_data;
    SplitMatrix split{data.dofs->communicator,
                      {},
                      decomposition.map.ranks,
                      data.dofs->sort_keys};
    fail_together(split.communicator, [&] {
      check_settings(settings);
      data.check_compressed();
      if (decomposition.n_owned_blocks != split.sort_keys.size() ||
          (!decomposition.transfers.empty() &&
           decomposition.transfers.front().term.blocks.front().size !=
             data.dofs->block_size))
        throw Error("The subdomains were made for another mesh or element than "
                    "the matrix.");
      split.shares = data.factored.empty() ?
                       decomposition.share_out(data.terms) :
                       decomposition.share_out(data.expanded_terms());
    });
    // A user who sets the threshold wants it to choose the constraints.
    SubdomainMap map = decomposition.map;
    map.has_primal_interface &= !settings.threshold;
    if (!settings.threshold)
      // Θ = 1 + ln n for subdomains n blocks across. In 3D it is four times
      // that, because constraints cost more there relative to iterations.
      settings.threshold =
        (decomposition.map.dimension == 2 ? 1 : 4) *
        (1 + std::log(std::max(decomposition.blocks_across, 2.)));

    implementation.reset();
    const SerialBlas serial_blas;
    implementation = std::make_shared<Implementation>(
      Implementation{data.dofs,
                     settings,
                     Hierarchy(std::move(split),
                               std::move(map),
                               settings,
                               matrix.m() / 2,
                               {},
                               data.has_large_kernels)});
  }


  const PreconditionAdaptiveBDDC::Implementation &
  PreconditionAdaptiveBDDC::initialized() const
  {
    if (!implementation)
      throw Error("Call PreconditionAdaptiveBDDC::initialize() first.");
    return *implementation;
  }


  void
  PreconditionAdaptiveBDDC::apply(
    const dealii::ArrayView<double> &dst,
    const dealii::ArrayView<const double> &src) const
  {
    const DofMap &dofs = *initialized().dofs;
    dofs.transform(src, dst, [&](const ConstView &residual) {
      return implementation->hierarchy.finest().precondition(residual);
    });
  }


  SolveReport
  PreconditionAdaptiveBDDC::solve(VectorType &solution,
                                  const VectorType &rhs,
                                  const double tolerance,
                                  const unsigned int max_iterations) const
  {
    return initialized()
      .solve({&solution, 1}, {&rhs, 1}, tolerance, max_iterations)
      .front();
  }


  std::vector<SolveReport>
  PreconditionAdaptiveBDDC::solve(std::vector<VectorType> &solutions,
                                  const std::vector<VectorType> &rhs,
                                  const double tolerance,
                                  const unsigned int max_iterations) const
  {
    solutions.resize(rhs.size());
    if (rhs.empty())
      return {};
    return initialized().solve(solutions, rhs, tolerance, max_iterations);
  }


  const BDDCStatistics &
  PreconditionAdaptiveBDDC::statistics() const
  {
    return initialized().hierarchy.statistics;
  }
} // namespace dealpw
