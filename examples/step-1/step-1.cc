// SPDX-License-Identifier: LGPL-2.1-or-later

// step-1: the shortest complete solve. README.md has the introduction.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_cg.h>

#include <dealpw/fe_plane_wave.h>
#include <dealpw/helmholtz_system.h>
#include <dealpw/output.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <iostream>

using namespace dealii;

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const ConditionalOStream pcout(
    std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);
  std::cout.precision(2);

  // The mesh is an ordinary one, but coarse: a cell is 1.2 wavelengths wide.
  const double wave_number = 60;
  const Point<2> lower(0, 0), upper(2, 1);
  parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_rectangle(triangulation,
                                            {16, 8},
                                            lower,
                                            upper);

  // The number of directions takes the place of the polynomial degree.
  const dealpw::FE_PlaneWave<2> fe(23, wave_number);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(fe);

  // The system assembles the matrix. Without further arguments, the whole
  // boundary has the condition ∂u/∂n + iκu = g.
  const dealpw::HelmholtzSystem<2> system(dof_handler);

  // An excitation gives a right side. Here g comes from the exact solution.
  const dealpw::Wave<2> exact =
    dealpw::point_source_wave<2>(wave_number, Point<2>(-0.3, 0.3));
  dealpw::Excitation<2> excitation;
  excitation.boundary_wave = exact;
  const dealpw::VectorType rhs = system.rhs(excitation);

  // We ask for eight subdomains; without a number, dealpw chooses.
  dealpw::PreconditionAdaptiveBDDC preconditioner;
  preconditioner.initialize(system.matrix(),
                            dealpw::make_subdomains(dof_handler, 8));

  // To deal.II, the system is real, symmetric and positive definite.
  dealpw::VectorType solution;
  system.matrix().initialize_dof_vector(solution);
  SolverControl control(100, 1e-8 * rhs.l2_norm());
  SolverCG<dealpw::VectorType>(control).solve(system.matrix(),
                                              solution,
                                              rhs,
                                              preconditioner);

  // CG converges even if the directions are too few for the cells, so always
  // look at the estimate. Here we can compare it with the true error.
  const dealpw::WaveField<2> field(system, excitation, solution);
  const double error = field.relative_l2_error(exact);
  const double estimate = field.estimate_error().relative_error;
  pcout << "Complex unknowns: " << dof_handler.n_dofs() / 2 << '\n'
        << "CG iterations:    " << control.last_step() << '\n'
        << "Estimated error:  " << estimate << '\n'
        << "True error:       " << error << '\n';

  dealpw::write_picture(field, "step-1.png");

  AssertThrow(error < 1e-4, ExcMessage("This is not the exact solution."));
}
