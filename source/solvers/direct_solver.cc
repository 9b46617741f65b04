// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/direct_solver.h>

#include "solvers/bddc/level.h"
#include "solvers/direct/distributed_inverse.h"
#include "solvers/direct/mumps.h"
#include "solvers/system/matrix_data.h"

namespace dealpw
{
  using namespace dealpw::internal;

  namespace
  {
    /** BDDC with one subdomain is a sparse Cholesky factorization. */
    Operator
    make_inverse_on_first_rank(const DofMap &dofs,
                               const std::vector<Term> &terms)
    {
      SplitMatrix split{dofs.communicator, {}, {0}, dofs.sort_keys};
      for (const Term &term : terms)
        split.shares.push_back({0, 1, term});
      PhaseClock clock;
      std::vector<Share> no_coarse_problem;
      const auto level = std::make_shared<Level>(std::move(split),
                                                 LevelSettings(),
                                                 clock,
                                                 no_coarse_problem);
      return [level](const ConstView &rhs) { return level->precondition(rhs); };
    }
  } // namespace


  struct DirectSolver::Implementation
  {
    std::shared_ptr<const DofMap> dofs;
    Operator inverse;
  };


  DirectSolver::DirectSolver(const FaceBlockMatrix &matrix)
  {
    const MatrixData &data = matrix.data();
    const MPI_Comm communicator = data.dofs->communicator;
    std::vector<Term> terms;
    fail_together(communicator, [&] {
      data.check_compressed();
      terms = data.expanded_terms();
    });
    implementation = std::make_shared<Implementation>(Implementation{
      data.dofs,
      has_mumps() && dealii::Utilities::MPI::job_supports_mpi() ?
        make_distributed_inverse(communicator, data.exchange.layout(), terms) :
        make_inverse_on_first_rank(*data.dofs, terms)});
  }


  void
  DirectSolver::solve(VectorType &solution, const VectorType &rhs) const
  {
    if (&solution != &rhs)
      solution.reinit(rhs);
    implementation->dofs->transform(owned_entries(rhs),
                                    owned_entries(solution),
                                    implementation->inverse);
  }
} // namespace dealpw
