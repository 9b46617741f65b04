// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_problem_check_conditions_h
#define dealpw_problem_check_conditions_h

#include <dealpw/boundary_condition.h>

#include <mpi.h>

#include <set>

namespace dealpw::internal
{
  /** Refuses a condition whose id is among the `ids` of no rank, or whose law
   * is not finite. Collective. */
  void
  check_conditions(MPI_Comm communicator,
                   const BoundaryConditions &conditions,
                   const std::set<unsigned int> &ids);
} // namespace dealpw::internal

#endif
