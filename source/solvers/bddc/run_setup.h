// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_run_setup_h
#define dealpw_solvers_bddc_run_setup_h

#include "solvers/bddc/phase_clock.h"
#include "solvers/bddc/setup_tasks.h"

namespace dealpw::internal
{
  struct LevelSettings : BDDCSettings
  {
    /** Globs with so many owners or more are vertices: primal as a whole. */
    std::size_t vertex_owners = 3;

    /** Whether to look for terms with equal matrices, and store those once. */
    bool merge_equal_terms = false;

    /** Whether well-conditioned local corrections are stored as floats. */
    bool allow_single_precision = false;

    /** Whether Level::solve() will be called. */
    bool will_iterate = true;

    /** The factor on the shift that makes the Schur complements definite. */
    double shift_factor = 1;
  };

  /** Do all tasks. Collective, also when it throws. */
  void
  run_setup(MPI_Comm communicator,
            SetupTasks &tasks,
            const LevelSettings &settings,
            PhaseClock &clock);
} // namespace dealpw::internal

#endif
