// SPDX-License-Identifier: LGPL-2.1-or-later

// step-5: three dimensions. README.md has the introduction.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/grid_generator.h>

#include <dealpw/fe_plane_wave.h>
#include <dealpw/helmholtz_system.h>
#include <dealpw/mesh.h>
#include <dealpw/output.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <iostream>
#include <memory>
#include <vector>

using namespace dealii;

namespace Step5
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


  class RoomProblem
  {
  public:
    RoomProblem();

    void
    run();

  private:
    void
    make_grid();

    void
    setup_system();

    void
    assemble_system();

    void
    solve();

    void
    output_results() const;

    ConditionalOStream pcout;

    const Point<3> source;
    dealpw::Excitation<3> excitation;
    dealpw::BoundaryConditions conditions;
    dealpw::AbsorbingLayer<3> layer;

    parallel::distributed::Triangulation<3> triangulation;
    DoFHandler<3> dof_handler;
    std::unique_ptr<dealpw::HelmholtzSystem<3>> system;
    dealpw::VectorType system_rhs;
    dealpw::VectorType solution;
  };


  RoomProblem::RoomProblem()
    : pcout(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    , source(0.4, 0.35, 0.37)
    , triangulation(MPI_COMM_WORLD)
    , dof_handler(triangulation)
  {
    excitation.point_sources = {{source}};
  }


  void
  RoomProblem::make_grid()
  {
    // The sides of the unit cube through the origin get the ids 0, 2 and 4.
    Triangulation<3> cube;
    GridGenerator::subdivided_hyper_cube(cube, 4, 0, 1, /*colorize=*/true);
    for (const types::boundary_id wall : {0, 2, 4})
      conditions[wall] = {dealpw::BoundaryCondition::sound_hard};

    // The other three sides get the layer, and the walls run on through it.
    layer = dealpw::add_absorbing_layer(cube, conditions, 2, triangulation);
    layer.strength = 0.6;
  }


  // (n+1)² directions resolve the spherical harmonics up to degree n, so
  // squares are the natural choice.
  void
  RoomProblem::setup_system()
  {
    const dealpw::Medium<3> medium(dealpw::Material{wave_number}, layer);
    dof_handler.distribute_dofs(dealpw::FE_PlaneWave<3>(49, medium));
    pcout << "Complex unknowns: " << dof_handler.n_dofs() / 2 << '\n';
  }


  // Assembly and solver are the same as in two dimensions.
  void
  RoomProblem::assemble_system()
  {
    system =
      std::make_unique<dealpw::HelmholtzSystem<3>>(dof_handler, conditions);
    system_rhs = system->rhs(excitation);
  }


  void
  RoomProblem::solve()
  {
    dealpw::PreconditionAdaptiveBDDC preconditioner;
    preconditioner.initialize(system->matrix(),
                              dealpw::make_subdomains(dof_handler));
    const dealpw::SolveReport report =
      preconditioner.solve(solution, system_rhs);
    pcout << "CG iterations:    " << report.iterations << '\n';
  }


  void
  RoomProblem::output_results() const
  {
    const dealpw::WaveField<3> field(*system, excitation, solution);
    const double error = field.relative_l2_error(source_with_images(source));
    const double estimate = field.estimate_error().relative_error;
    pcout << "Estimated error:  " << estimate << '\n'
          << "True error:       " << error << '\n';

    // In 3D, a picture shows a slice: here the floor z = 0.
    dealpw::PictureSettings floor;
    floor.slice_axis = 2;
    floor.slice_position = 0;
    dealpw::write_picture(field, "step-5.png", floor);

    AssertThrow(error < 2e-3, ExcMessage("This is not the sum of the images."));
  }


  void
  RoomProblem::run()
  {
    std::cout.precision(2);
    make_grid();
    setup_system();
    assemble_system();
    solve();
    output_results();
  }
} // namespace Step5


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  Step5::RoomProblem().run();
}
