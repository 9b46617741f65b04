// SPDX-License-Identifier: LGPL-2.1-or-later

// The direct solvers, against solutions that are known beforehand.

#include <dealpw/direct_solver.h>

#include <cmath>
#include <vector>

#include "cases.h"
#include "problem.h"
#include "solvers/direct/mumps.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  using dealpw::internal::MatrixView;
  using dealpw::internal::Mumps;
  using dealpw::internal::RealMatrix;
  using dealpw::internal::SymmetricTerm;

  constexpr unsigned int n = 40;

  /** The matrix (-1, 2 cos θ, -1), with cos θ at both ends, dealt to the ranks.
   */
  std::vector<SymmetricTerm>
  chain(const double angle)
  {
    std::vector<SymmetricTerm> terms;
    for (unsigned int i = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
         i < n;
         i += Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD))
      {
        RealMatrix matrix(2, 2);
        matrix(0, 0) = matrix(1, 1) = std::cos(angle);
        matrix(1, 0) = -1;
        terms.push_back({{i + 1, i}, std::move(matrix)});
      }
    return terms;
  }


  TEST_CASE(indefinite_chain)
  {
    // x_i = cos iθ meets all equations but the last, and leaves -sin θ sin nθ
    // there.
    constexpr double angle = 0.3;
    const double load = -std::sin(angle) * std::sin(n * angle);
    const bool is_first = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
    for (const std::size_t n_kept : {0, 1})
      {
        const Mumps<double> mumps(MPI_COMM_WORLD,
                                  n + 1,
                                  chain(angle),
                                  {n_kept > 0, n_kept});
        const RealMatrix x = dealpw::internal::zeros<double>(n + 1, 1);
        x(n, 0) = load;
        mumps.solve(x, [&](const MatrixView<double> &last) {
          if (is_first)
            last(0, 0) /= mumps.schur_complement()(0, 0);
        });
        double error = 0;
        for (unsigned int i = 0; i <= n && is_first; ++i)
          error += std::abs(x(i, 0) - std::cos(i * angle));
        check_below(n_kept > 0 ? "with a Schur complement" : "whole",
                    error,
                    1e-11);
      }
  }


  TEST_CASE(singular_chain)
  {
    check_throws<SolverFailure>("constants are in the kernel", "singular", [] {
      const Mumps<Complex> mumps(MPI_COMM_WORLD, n + 1, chain(0), {true});
    });
  }


  /** The error in a wave that the element holds exactly. */
  double
  error_on_a_serial_mesh()
  {
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 3);
    const FE_PlaneWave<2> fe(7, Medium<2>(Material{5}));
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(fe);
    const HelmholtzSystem<2> system(dofs);
    const Wave<2> wave = plane_wave<2>(5, -fe.directions()[1]);
    VectorType solution;
    DirectSolver(system.matrix())
      .solve(solution, system.rhs(from_boundary(wave)));
    return WaveField<2>(system, from_boundary(wave), solution)
      .relative_l2_error(wave);
  }


  double error_without_mpi = 1;

  TEST_CASE(with_and_without_mumps)
  {
    check_below("MUMPS", error_on_a_serial_mesh(), 1e-11);
    check_below("Cholesky, before MPI has started", error_without_mpi, 1e-11);
  }
} // namespace


int
main(int argc, char **argv)
{
  error_without_mpi = error_on_a_serial_mesh();
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
