// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_mumps_h
#define dealpw_benchmarks_mumps_h

#include <zmumps_c.h>

#include <vector>

#include "report.h"

namespace dealpw::peers
{
  /**
   * One instance of complex MUMPS on all ranks. Rank 0 puts the matrix into
   * `data`; the arrays must outlive the calls. All functions are collective.
   */
  class Mumps
  {
  public:
    /** MUMPS has LDLᵀ for complex symmetric matrices, but no LDLᴴ. */
    explicit Mumps(bool complex_symmetric);

    Mumps(const Mumps &) = delete;

    Mumps &
    operator=(const Mumps &) = delete;

    ~Mumps();

    /** ICNTL(number), as the manual counts. */
    MUMPS_INT &
    control(int number);

    /** Analyze for the pivot order in which unknown i is `positions[i]`-th. */
    void
    analyze(std::vector<MUMPS_INT> &positions);

    void
    factorize();

    /** Replace rank 0's right side by the solution. */
    void
    solve(std::vector<Complex> &vector);

    /** Rank 0 gives the right sides, and gets their solutions in a row. */
    void
    solve(const std::vector<SparseVector> &loads,
          std::vector<Complex> &solutions);

    /** The array as MUMPS's own complex type. */
    static ZMUMPS_COMPLEX *
    entries(std::vector<Complex> &values);

    ZMUMPS_STRUC_C data{};

  private:
    void
    run(int job);
  };
} // namespace dealpw::peers

#endif
