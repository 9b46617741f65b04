// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_base_machine_h
#define dealpw_base_machine_h

#include <mpi.h>

namespace dealpw::internal
{
  /** What the ranks have to work with. */
  struct Machine
  {
    /** Find out. Collective. */
    explicit Machine(MPI_Comm communicator);

    /** The peak resident memory so far, summed over the ranks. Collective. */
    double
    peak_memory() const;

    MPI_Comm communicator;
    int rank = 0;
    int n_ranks = 1;

    /** This rank's share of the cores that its node's ranks may run on, within
     * their cgroups' quota. */
    unsigned int n_cores = 1;

    /** The bytes of all nodes together, within the limits of their cgroups and
     * of `ulimit`. */
    double memory = 0;
  };

  /** The bytes that `ulimit -v` and `ulimit -d` still let this process map. */
  double
  free_address_space();

  /** The most bytes that this process could use if it had its node to itself.
   */
  double
  memory_of_process();

  /** Wall-clock seconds since the first call. */
  double
  elapsed_seconds();
} // namespace dealpw::internal

#endif
