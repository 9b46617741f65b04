// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_setup_tasks_h
#define dealpw_solvers_bddc_setup_tasks_h

#include <memory>
#include <optional>
#include <vector>

#include "solvers/bddc/local_correction.h"
#include "solvers/bddc/local_subdomains.h"
#include "solvers/bddc/substructure.h"

// The set-up of a level as a graph of tasks. The eigenproblem of an edge needs
// the Schur complements of its owners, and the local correction of a subdomain
// needs its Schur complement and the eigenproblems of its edges. Tasks with
// equal inputs are merged, so equal subdomains are computed once.
namespace dealpw::internal
{
  struct SchurTask
  {
    BlockMatrix matrix;
    std::vector<double> vertex_weights;
    std::vector<std::size_t> edge_sizes;

    bool is_done = false;
    std::shared_ptr<Substructure> substructure;

    // Each result is shared with the tasks that need it. A task resets its
    // pointers when it is done, so a result is freed after its last use.
    std::shared_ptr<AnyMatrix> schur_complement;
    std::vector<std::shared_ptr<EdgeSide>> sides;
  };


  /** The eigenproblem of an edge. It runs on the rank of the first owner. */
  struct EdgeTask
  {
    std::vector<std::size_t> needed_schur_tasks;
    std::vector<std::shared_ptr<EdgeSide>> sides;

    bool is_done = false;
    std::vector<std::shared_ptr<EdgeBasis>> bases;
  };


  struct CorrectionTask
  {
    std::size_t schur_task = 0;
    std::vector<std::size_t> needed_edge_tasks;
    std::shared_ptr<AnyMatrix> schur_complement;
    std::vector<std::shared_ptr<EdgeBasis>> bases;

    std::shared_ptr<LocalCorrection> correction;
    SharedHermitian coarse_matrix;
    std::vector<unsigned int> n_constraints;
  };


  /**
   * The results to send and to receive, by the other rank and in the order of
   * sending.
   */
  template <typename Result>
  struct Transfers
  {
    std::map<unsigned int, std::vector<std::shared_ptr<Result>>> outgoing;
    std::map<unsigned int, std::vector<std::shared_ptr<Result>>> incoming;
  };


  struct SetupTasks
  {
    std::vector<SchurTask> schur;
    std::vector<EdgeTask> edges;
    std::vector<CorrectionTask> corrections;

    /** For each local subdomain, the index of its task in `corrections`. */
    std::vector<std::size_t> correction_of;

    /** The tasks that other ranks wait for. */
    std::vector<std::size_t> exported_schur_tasks;
    std::vector<std::size_t> exported_edge_tasks;

    Transfers<EdgeSide> side_transfers;
    Transfers<EdgeBasis> basis_transfers;
  };


  /**
   * Plan the tasks, without any arithmetic. The matrices are moved out of
   * `subdomains`. Collective.
   */
  SetupTasks
  plan_setup(MPI_Comm communicator,
             const std::vector<unsigned int> &ranks,
             std::vector<LocalSubdomain> &subdomains,
             bool reuse);
} // namespace dealpw::internal

#endif
