// SPDX-License-Identifier: LGPL-2.1-or-later

#include <mpi.h>

#include "mumps.h"

namespace dealpw::peers
{
  namespace
  {
    enum Job
    {
      terminate = -2,
      initialize = -1,
      analysis = 1,
      factorization = 2,
      solution = 3
    };
  } // namespace


  Mumps::Mumps(const bool complex_symmetric)
  {
    data.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
    data.par = 1;
    data.sym = complex_symmetric ? 2 : 0;
    run(initialize);
    for (const int output_stream : {1, 2, 3})
      control(output_stream) = -1;
    // Neither matching nor scaling: both cost time, and our matrices need none.
    control(6) = 0;
    control(8) = 0;
  }


  Mumps::~Mumps()
  {
    data.job = terminate;
    zmumps_c(&data);
  }


  MUMPS_INT &
  Mumps::control(const int number)
  {
    return data.icntl[number - 1];
  }


  void
  Mumps::analyze(std::vector<MUMPS_INT> &positions)
  {
    control(7) = 1;
    data.perm_in = positions.data();
    run(analysis);
  }


  void
  Mumps::factorize()
  {
    run(factorization);
  }


  void
  Mumps::solve(std::vector<Complex> &vector)
  {
    data.rhs = entries(vector);
    run(solution);
  }


  void
  Mumps::solve(const std::vector<SparseVector> &loads,
               std::vector<Complex> &solutions)
  {
    std::vector<MUMPS_INT> starts{1};
    std::vector<MUMPS_INT> rows;
    std::vector<Complex> values;
    for (const SparseVector &load : loads)
      {
        for (const auto &[row, value] : load)
          {
            rows.push_back(row + 1);
            values.push_back(value);
          }
        starts.push_back(rows.size() + 1);
      }

    // MUMPS refuses these arrays on other ranks.
    if (is_host())
      {
        // With sparse loads, the forward solve skips the fronts without any.
        control(20) = 1;
        control(27) = data.nrhs = loads.size();
        data.lrhs = data.n;
        data.nz_rhs = values.size();
        data.irhs_ptr = starts.data();
        data.irhs_sparse = rows.data();
        data.rhs_sparse = entries(values);
        solutions.resize(loads.size() * data.n);
      }
    solve(solutions);
  }


  ZMUMPS_COMPLEX *
  Mumps::entries(std::vector<Complex> &values)
  {
    return reinterpret_cast<ZMUMPS_COMPLEX *>(values.data());
  }


  void
  Mumps::run(const int job)
  {
    data.job = job;
    zmumps_c(&data);
    require(data.infog[0] >= 0,
            "MUMPS failed with INFOG(1) = " + std::to_string(data.infog[0]) +
              " and INFOG(2) = " + std::to_string(data.infog[1]) + ".");
  }
} // namespace dealpw::peers
