// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_collective_h
#define dealpw_collective_h

#include <mpi.h>

#include <functional>

namespace dealpw
{
  /**
   * Run a function on every rank, and let all ranks fail if one does. They then
   * throw an Error (or SolverFailure) with the message of the lowest rank that
   * failed, so that none is left waiting for the others.
   *
   * @code
   * fail_together(communicator, [&] {
   *   if (rank == 0 && !std::ifstream(file))
   *     throw Error("Cannot read " + file);
   * });
   * @endcode
   *
   * @param communicator All its ranks must make this call.
   * @param work It must not communicate.
   */
  void
  fail_together(MPI_Comm communicator, const std::function<void()> &work);
} // namespace dealpw

#endif
