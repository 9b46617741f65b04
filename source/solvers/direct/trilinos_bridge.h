// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_direct_trilinos_bridge_h
#define dealpw_solvers_direct_trilinos_bridge_h

#include <vector>

#include "solvers/krylov/conjugate_gradients.h"
#include "solvers/system/block_exchange.h"

namespace dealpw::internal
{
  /** Whether Amesos is there and can run MUMPS on this communicator. */
  bool
  has_mumps_on(MPI_Comm communicator);

  /**
   * The inverse of a sum of terms, for vectors in `layout`, from Amesos MUMPS
   * on the distributed real form. Needs has_mumps_on(). Collective.
   */
  Operator
  make_distributed_inverse(MPI_Comm communicator,
                           const Layout &layout,
                           const std::vector<Term> &terms);
} // namespace dealpw::internal

#endif
