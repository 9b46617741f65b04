// step-4: a layered earth with many sources. README.md has the introduction.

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
using dealpw::Complex;

namespace
{
  // Units are meters, seconds and kilograms. The surface is at y = 0.
  constexpr double angular_frequency = 2 * numbers::PI * 15;

  // Water, sediment that absorbs with the quality factor Q, and rock.
  dealpw::Material
  earth(const Point<2> &position)
  {
    const double depth = -position[1];
    const double Q = 100;
    if (depth < 400)
      return {angular_frequency / 1500, 1000};
    if (depth < 800)
      return {angular_frequency / 2200 * Complex(1, -0.5 / Q), 1900};
    return {angular_frequency / 3500, 2500};
  }


  // Sources along a slanted well, four in each layer.
  std::vector<Point<2>>
  well()
  {
    std::vector<Point<2>> positions;
    for (const double top_of_layer : {0, 400, 800})
      for (const double offset : {110, 170, 230, 290})
        {
          const double depth = top_of_layer + offset;
          positions.emplace_back(700 + depth, -depth);
        }
    return positions;
  }


  // responses[a][b] is ρ at source a times its field at b, which should be
  // symmetric. The diagonal is singular and has no say.
  double
  asymmetry(const std::vector<std::vector<Complex>> &responses)
  {
    double difference = 0, size = 0;
    for (unsigned int a = 0; a < responses.size(); ++a)
      for (unsigned int b = 0; b < a; ++b)
        {
          difference += std::norm(responses[a][b] - responses[b][a]);
          size += std::norm(responses[a][b]);
        }
    return std::sqrt(difference / size);
  }
} // namespace


int
main(int argc, char **argv)
{
  // The last argument is the number of threads of each rank.
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const ConditionalOStream pcout(
    std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);
  std::cout.precision(2);

  // Cells of 50 m. Every rank holds the coarse mesh, so keep that small and
  // refine it. The absorbing layer is four cells thick.
  const Point<2> lower(0, -1200), upper(3000, 0);
  parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_rectangle(triangulation,
                                            {17, 7},
                                            Point<2>(-200, -1400),
                                            Point<2>(3200, 0),
                                            /*colorize=*/true);
  triangulation.refine_global(2);
  const types::boundary_id surface = 3;

  // A medium is a function of the cell, which could also read its material id.
  const dealpw::Medium<2> medium(
    [](const auto &cell) { return earth(cell->center()); },
    dealpw::AbsorbingLayer<2>{BoundingBox<2>({lower, upper})});
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(dealpw::FE_PlaneWave<2>(15, medium));

  const dealpw::HelmholtzSystem<2> system(
    dof_handler, {{surface, {dealpw::BoundaryCondition::sound_soft}}});

  // Subdomains have nothing to do with ranks. A problem this small would get
  // two levels, so we ask for three.
  dealpw::PreconditionAdaptiveBDDC::AdditionalData settings;
  settings.levels = 3;
  dealpw::PreconditionAdaptiveBDDC preconditioner;
  preconditioner.initialize(system.matrix(),
                            dealpw::make_box_subdomains<2>(dof_handler,
                                                           {{17, 7}}),
                            settings);
  pcout << "Complex unknowns: " << dof_handler.n_dofs() / 2 << '\n';
  for (const auto &level : preconditioner.statistics().levels)
    pcout << level.subdomains << " subdomains leave " << level.coarse_size
          << " coarse unknowns\n";

  // One set-up serves all sources. Solving for them in one call is faster than
  // one by one, as the factors are then read once for all.
  const std::vector<Point<2>> positions = well();
  std::vector<dealpw::Excitation<2>> shots(positions.size());
  std::vector<dealpw::VectorType> rhs(shots.size()), solutions(shots.size());
  for (unsigned int a = 0; a < shots.size(); ++a)
    {
      shots[a].point_sources = {{positions[a]}};
      rhs[a] = system.rhs(shots[a]);
    }
  const std::vector<dealpw::SolveReport> reports =
    preconditioner.solve(solutions, rhs);

  // Near a source, the solution vector lacks the singular part of the field.
  // WaveField adds it, and finds the points on whichever rank has them.
  std::vector<std::vector<Complex>> responses;
  unsigned int iterations = 0;
  double estimate = 0;
  for (unsigned int a = 0; a < shots.size(); ++a)
    {
      const dealpw::WaveField<2> field(system, shots[a], solutions[a]);
      responses.push_back(field.point_values(positions));
      for (Complex &response : responses.back())
        response *= earth(positions[a]).density;

      iterations = std::max(iterations, reports[a].iterations);
      estimate = std::max(estimate, field.estimate_error().relative_error);
      if (a == 1)
        Picture{lower, upper, 0.08}.write("step-4.png", triangulation, field);
    }

  const double defect = asymmetry(responses);
  pcout << "Sources:                 " << shots.size() << '\n'
        << "Most CG iterations:      " << iterations << '\n'
        << "Largest estimated error: " << estimate << '\n'
        << "Defect of reciprocity:   " << defect << '\n';

  AssertThrow(defect < 1e-3, ExcMessage("The responses are not reciprocal."));
}
