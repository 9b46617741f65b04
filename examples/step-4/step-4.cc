// SPDX-License-Identifier: LGPL-2.1-or-later

// step-4: a layered earth with many sources. README.md has the introduction.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/data_out.h>

#include <dealpw/fe_plane_wave.h>
#include <dealpw/helmholtz_system.h>
#include <dealpw/output.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <iostream>
#include <memory>
#include <vector>

using namespace dealii;
using dealpw::Complex;

namespace Step4
{
  // Units are meters, seconds and kilograms. The surface is at y = 0.
  constexpr double angular_frequency = 2 * numbers::PI * 15;
  constexpr types::boundary_id surface = 3;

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
  // symmetric. The diagonal is infinite, and is left out.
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


  class SeismicProblem
  {
  public:
    SeismicProblem();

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

    void
    check_reciprocity() const;

    ConditionalOStream pcout;

    const std::vector<Point<2>> positions;

    parallel::distributed::Triangulation<2> triangulation;
    DoFHandler<2> dof_handler;
    std::unique_ptr<dealpw::HelmholtzSystem<2>> system;

    // One for each source. Seismologists call the firing of a source a shot.
    std::vector<dealpw::Excitation<2>> shots;
    std::vector<dealpw::VectorType> system_rhs;
    std::vector<dealpw::VectorType> solutions;
  };


  SeismicProblem::SeismicProblem()
    : pcout(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    , positions(well())
    , triangulation(MPI_COMM_WORLD)
    , dof_handler(triangulation)
  {
    for (const Point<2> &position : positions)
      shots.emplace_back().point_sources = {{position}};
  }


  // Cells of 50 m. Every rank holds the coarse mesh, so keep that small and
  // refine it. It includes 200 m for the absorbing layer on three sides.
  void
  SeismicProblem::make_grid()
  {
    GridGenerator::subdivided_hyper_rectangle(triangulation,
                                              {17, 7},
                                              Point<2>(-200, -1400),
                                              Point<2>(3200, 0),
                                              /*colorize=*/true);
    triangulation.refine_global(2);
  }


  void
  SeismicProblem::setup_system()
  {
    // The layer is made of all cells outside this box.
    const BoundingBox<2> section({Point<2>(0, -1200), Point<2>(3000, 0)});

    // A medium is a function of the cell. It could also read the material id.
    const dealpw::Medium<2> medium(
      [](const auto &cell) { return earth(cell->center()); },
      dealpw::AbsorbingLayer<2>{section});
    dof_handler.distribute_dofs(dealpw::FE_PlaneWave<2>(15, medium));
    pcout << "Complex unknowns: " << dof_handler.n_dofs() / 2 << '\n';
  }


  // All sources share the matrix.
  void
  SeismicProblem::assemble_system()
  {
    const dealpw::BoundaryConditions conditions = {
      {surface, {dealpw::BoundaryCondition::sound_soft}}};
    system =
      std::make_unique<dealpw::HelmholtzSystem<2>>(dof_handler, conditions);
    for (const dealpw::Excitation<2> &shot : shots)
      system_rhs.push_back(system->rhs(shot));
  }


  void
  SeismicProblem::solve()
  {
    // The subdomains do not depend on the ranks. A problem this small would get
    // two levels, so we ask for three.
    dealpw::PreconditionAdaptiveBDDC::AdditionalData settings;
    settings.levels = 3;
    dealpw::PreconditionAdaptiveBDDC preconditioner;
    preconditioner.initialize(system->matrix(),
                              dealpw::make_box_subdomains<2>(dof_handler,
                                                             {{17, 7}}),
                              settings);
    for (const auto &level : preconditioner.statistics().levels)
      pcout << level.subdomains << " subdomains leave " << level.coarse_size
            << " coarse unknowns\n";

    // Solving for all sources in one call is faster than one by one, as each
    // factor is then read from memory once for all of them.
    unsigned int iterations = 0;
    for (const auto &report : preconditioner.solve(solutions, system_rhs))
      iterations = std::max(iterations, report.iterations);
    pcout << "Sources:                 " << shots.size() << '\n'
          << "Most CG iterations:      " << iterations << '\n';
  }


  // Near a source, the solution vector lacks the singular part of the field.
  // So DataOut gets the WaveField, which adds that part, and not the vector.
  void
  SeismicProblem::output_results() const
  {
    const dealpw::WaveField<2> field(*system, shots[1], solutions[1]);
    dealpw::write_picture(field, "step-4.png");

    // A cell is up to half a wavelength wide, so we subdivide it.
    DataOut<2> data_out;
    dealpw::add_wave_field(data_out, field);
    data_out.build_patches(5);
    data_out.write_vtu_in_parallel("step-4.vtu", MPI_COMM_WORLD);
  }


  void
  SeismicProblem::check_reciprocity() const
  {
    std::vector<std::vector<Complex>> responses;
    double estimate = 0;
    for (unsigned int a = 0; a < shots.size(); ++a)
      {
        // point_values() finds each point on whichever rank has it.
        const dealpw::WaveField<2> field(*system, shots[a], solutions[a]);
        responses.push_back(field.point_values(positions));
        for (Complex &response : responses.back())
          response *= earth(positions[a]).density;
        estimate = std::max(estimate, field.estimate_error().relative_error);
      }

    const double defect = asymmetry(responses);
    pcout << "Largest estimated error: " << estimate << '\n'
          << "Defect of reciprocity:   " << defect << '\n';
    AssertThrow(defect < 1e-3, ExcMessage("The responses are not reciprocal."));
  }


  void
  SeismicProblem::run()
  {
    std::cout.precision(2);
    make_grid();
    setup_system();
    assemble_system();
    solve();
    output_results();
    check_reciprocity();
  }
} // namespace Step4


int
main(int argc, char **argv)
{
  // The last argument is the number of threads of each rank.
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  Step4::SeismicProblem().run();
}
