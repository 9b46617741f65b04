// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_direct_distributed_inverse_h
#define dealpw_solvers_direct_distributed_inverse_h

#include <mpi.h>

#include <vector>

#include "solvers/krylov/conjugate_gradients.h"
#include "solvers/system/blocks.h"

namespace dealpw::internal
{
  /**
   * The inverse of a sum of terms, for vectors in `layout`, from MUMPS on all
   * ranks. Collective.
   */
  Operator
  make_distributed_inverse(MPI_Comm communicator,
                           const Layout &layout,
                           const std::vector<Term> &terms);
} // namespace dealpw::internal

#endif
