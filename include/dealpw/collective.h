#ifndef dealpw_collective_h
#define dealpw_collective_h

#include <mpi.h>

#include <functional>

namespace dealpw
{
  /**
   * Run `work`, which must not communicate, on every rank. If it throws on any,
   * all ranks throw an Error (or SolverFailure) with the message of the lowest
   * such rank, so that none is left waiting.
   */
  void
  fail_together(MPI_Comm communicator, const std::function<void()> &work);
} // namespace dealpw

#endif
