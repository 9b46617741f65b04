// SPDX-License-Identifier: LGPL-2.1-or-later

// step-6: solving to a given accuracy. README.md has the introduction.

#include <deal.II/base/mpi.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <dealpw/output.h>
#include <dealpw/solve_to_accuracy.h>

#include <iostream>

using namespace dealii;

constexpr double wave_number = 80 * numbers::PI;

// The exact solution: a mode of a duct, and its reflection from the end x = 2.
dealpw::WaveSample<2>
duct_mode(const Point<2> &p)
{
  const dealpw::Complex i(0, 1);
  const double ky = 12 * numbers::PI;
  const double kx = std::sqrt(wave_number * wave_number - ky * ky);
  const double r = (kx - wave_number) / (kx + wave_number);
  const auto a = -i / (kx * (1. - r * std::exp(-4. * i * kx)));
  const auto forth = a * std::exp(-i * kx * p[0]);
  const auto back = a * r * std::exp(i * kx * (p[0] - 4));

  dealpw::WaveSample<2> u;
  u.value = std::cos(ky * p[1]) * (forth + back);
  u.gradient[0] = std::cos(ky * p[1]) * i * kx * (back - forth);
  u.gradient[1] = -ky * std::sin(ky * p[1]) * (forth + back);
  return u;
}


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  // The mesh only describes the geometry, so two squares are enough.
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_rectangle(mesh, {2, 1}, {0, 0}, {2, 1});

  dealpw::HelmholtzProblem<2> problem;
  problem.medium = [](auto &, auto) { return dealpw::Material{wave_number}; };
  problem.excitations.emplace_back().boundary_wave = duct_mode;

  const double accuracy = 1e-6;
  const auto solution = dealpw::solve_to_accuracy(mesh, problem, {accuracy})[0];
  dealpw::write_picture(*solution.field, "step-6.png");

  const double error = solution.field->relative_l2_error(duct_mode);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << "Reported error: " << solution.error << '\n'
              << "True error:     " << error << '\n';
  AssertThrow(solution.is_accurate && error < accuracy,
              ExcMessage("The accuracy was not reached."));
}
