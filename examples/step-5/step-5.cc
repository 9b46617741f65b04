// step-5: three dimensions. README.md has the introduction.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/grid_generator.h>

#include <dealpw/fe_plane_wave.h>
#include <dealpw/helmholtz_system.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <iostream>

#include "picture.h"

using namespace dealii;

namespace
{
  constexpr double wave_number = 16;

  // A rigid wall acts like a mirror image of the source. The three walls
  // through the origin give eight sources in all, one in each octant.
  dealpw::Wave<3>
  source_with_images(const Point<3> &p)
  {
    std::vector<dealpw::Wave<3>> images;
    for (const double x : {p[0], -p[0]})
      for (const double y : {p[1], -p[1]})
        for (const double z : {p[2], -p[2]})
          images.push_back(
            dealpw::point_source_wave<3>(wave_number, Point<3>(x, y, z)));

    return [images](const Point<3> &position) {
      dealpw::WaveSample<3> sum;
      for (const dealpw::Wave<3> &image : images)
        {
          const auto [value, gradient] = image(position);
          sum.value += value;
          sum.gradient += gradient;
        }
      return sum;
    };
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const ConditionalOStream pcout(
    std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);
  std::cout.precision(2);

  // The unit cube, and two cells of absorbing layer on its three far sides. The
  // sides through the origin get the boundary ids 0, 2 and 4.
  parallel::distributed::Triangulation<3> triangulation(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_rectangle(triangulation,
                                            {6, 6, 6},
                                            Point<3>(),
                                            Point<3>(1.5, 1.5, 1.5),
                                            /*colorize=*/true);
  const BoundingBox<3> unit_cube({Point<3>(), Point<3>(1, 1, 1)});
  const dealpw::Medium<3> medium(dealpw::Material{wave_number},
                                 dealpw::AbsorbingLayer<3>{unit_cube, 0.6});

  // (n+1)² directions are as rich as the spherical harmonics up to degree n, so
  // squares are the natural choice.
  DoFHandler<3> dof_handler(triangulation);
  dof_handler.distribute_dofs(dealpw::FE_PlaneWave<3>(49, medium));

  // From here on, nothing differs from two dimensions.
  const dealpw::BoundaryCondition wall{dealpw::BoundaryCondition::sound_hard};
  const dealpw::HelmholtzSystem<3> system(dof_handler,
                                          {{0, wall}, {2, wall}, {4, wall}});

  const Point<3> source(0.4, 0.35, 0.37);
  dealpw::Excitation<3> excitation;
  excitation.point_sources = {{source}};

  dealpw::PreconditionAdaptiveBDDC preconditioner;
  preconditioner.initialize(system.matrix(),
                            dealpw::make_subdomains(dof_handler));
  dealpw::VectorType solution;
  const dealpw::SolveReport report =
    preconditioner.solve(solution, system.rhs(excitation));

  const dealpw::WaveField<3> field(system, excitation, solution);
  const double error = field.relative_l2_error(source_with_images(source));
  const double estimate = field.estimate_error().relative_error;
  pcout << "Complex unknowns: " << dof_handler.n_dofs() / 2 << '\n'
        << "CG iterations:    " << report.iterations << '\n'
        << "Estimated error:  " << estimate << '\n'
        << "True error:       " << error << '\n';

  Picture{{0, 0}, {1.5, 1.5}, 0.6}.write("step-5.png", triangulation, field);

  AssertThrow(error < 2e-3, ExcMessage("This is not the sum of the images."));
}
