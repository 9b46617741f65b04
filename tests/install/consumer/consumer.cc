// SPDX-License-Identifier: LGPL-2.1-or-later

// Runs the example of the README, and compares it with the Hankel function.

#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/grid_generator.h>

#include <dealpw/config.h>
#include <dealpw/fe_plane_wave.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <cmath>
#include <iostream>

using namespace dealii;

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

#include "readme_example.inc"

  // 0.5 from the source at (-0.2, 0.5), with κ = 80.
  const dealpw::Complex hankel(std::cyl_bessel_j(0, 40.),
                               -std::cyl_neumann(0, 40.));
  const dealpw::Complex exact = dealpw::Complex(0, -0.25) * hankel;
  const dealpw::Complex value =
    dealpw::WaveField<2>(system, excitation, u).point_values({{0.2, 0.8}})[0];

  const double error = std::abs(value / exact - 1.);
  std::cout << "dealpw " DEALPW_VERSION ": error " << error << '\n';
  return error < 1e-4 ? 0 : 1;
}
