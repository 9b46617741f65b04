// SPDX-License-Identifier: LGPL-2.1-or-later

// step-3: scattering, an absorbing layer and adaptive refinement. README.md has
// the introduction.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/grid_generator.h>

#include <dealpw/fe_plane_wave.h>
#include <dealpw/helmholtz_system.h>
#include <dealpw/mesh.h>
#include <dealpw/output.h>
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <iomanip>
#include <iostream>
#include <memory>
#include <set>

using namespace dealii;
using dealpw::Complex;

namespace Step3
{
  constexpr double wave_number = 30;
  constexpr double angle_of_incidence = 0.4;
  constexpr types::boundary_id obstacle = 1;

  Tensor<1, 2>
  direction(const double angle)
  {
    return Point<2>(std::cos(angle), std::sin(angle));
  }


  // The relative difference between the two sides of the optical theorem. The
  // trapezoidal rule is exact to rounding for the smooth, periodic |F|².
  double
  energy_defect(const dealpw::WaveField<2> &field)
  {
    const unsigned int n_angles = 128;
    const double step = 2 * numbers::PI / n_angles;
    std::vector<Tensor<1, 2>> directions(n_angles);
    for (unsigned int j = 0; j < n_angles; ++j)
      directions[j] = direction(angle_of_incidence + j * step);
    const std::vector<Complex> far_field = field.far_field(directions);

    double scattered = 0;
    for (const Complex &value : far_field)
      scattered += std::norm(value) * step;
    const double removed =
      -std::sqrt(8 * numbers::PI / wave_number) *
      std::real(std::polar(1., -numbers::PI / 4) * far_field[0]);
    return std::abs(scattered / removed - 1);
  }


  class ScatteringProblem
  {
  public:
    ScatteringProblem();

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
    refine_grid();

    void
    output_results(unsigned int cycle) const;

    static constexpr unsigned int n_cycles = 7;

    ConditionalOStream pcout;

    const dealpw::BoundaryConditions conditions;
    dealpw::Excitation<2> excitation;
    dealpw::AbsorbingLayer<2> layer;

    parallel::distributed::Triangulation<2> triangulation;
    DoFHandler<2> dof_handler;

    // Each cycle makes these anew. The field refers to the system, and the
    // system to the DoFHandler, which sets the order of the members.
    std::unique_ptr<dealpw::HelmholtzSystem<2>> system;
    std::unique_ptr<dealpw::WaveField<2>> field;
    dealpw::VectorType system_rhs;
    dealpw::SolveReport report;
    dealpw::ErrorEstimate estimate;
  };


  ScatteringProblem::ScatteringProblem()
    : pcout(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    , conditions{{obstacle, {dealpw::BoundaryCondition::sound_soft}}}
    , triangulation(MPI_COMM_WORLD)
    , dof_handler(triangulation)
  {
    // With an incident wave, the solution is the total field.
    excitation.incident_wave =
      dealpw::plane_wave<2>(wave_number, direction(angle_of_incidence));
  }


  // The square [-3/4, 3/4]² without the obstacle [-1/4, 1/4]².
  void
  ScatteringProblem::make_grid()
  {
    Triangulation<2> square;
    GridGenerator::subdivided_hyper_cube(square, 12, -0.75, 0.75);
    std::set<Triangulation<2>::active_cell_iterator> hole;
    for (const auto &cell : square.active_cell_iterators())
      if (std::abs(cell->center()[0]) < 0.25 &&
          std::abs(cell->center()[1]) < 0.25)
        hole.insert(cell);

    Triangulation<2> region;
    GridGenerator::create_triangulation_with_removed_cells(square,
                                                           hole,
                                                           region);
    for (const auto &face : region.active_face_iterators())
      if (face->at_boundary() && face->center().norm() < 0.5)
        face->set_boundary_id(obstacle);

    // This copies the region, and adds two rows of cells to each boundary that
    // the conditions do not name as a wall.
    layer = dealpw::add_absorbing_layer(region, conditions, 2, triangulation);
  }


  // The layer belongs to the medium, as it changes the waves of the element.
  // The element is discontinuous, so there are no hanging node constraints.
  void
  ScatteringProblem::setup_system()
  {
    const dealpw::Medium<2> medium(dealpw::Material{wave_number}, layer);
    dof_handler.distribute_dofs(dealpw::FE_PlaneWave<2>(17, medium));
  }


  void
  ScatteringProblem::assemble_system()
  {
    system =
      std::make_unique<dealpw::HelmholtzSystem<2>>(dof_handler, conditions);
    system_rhs = system->rhs(excitation);
  }


  void
  ScatteringProblem::solve()
  {
    dealpw::PreconditionAdaptiveBDDC preconditioner;
    preconditioner.initialize(system->matrix(),
                              dealpw::make_subdomains(dof_handler));
    dealpw::VectorType solution;
    report = preconditioner.solve(solution, system_rhs);

    field =
      std::make_unique<dealpw::WaveField<2>>(*system, excitation, solution);
    estimate = field->estimate_error();
  }


  void
  ScatteringProblem::refine_grid()
  {
    // The mesh must not change while a system or a field on it exists.
    field.reset();
    system.reset();

    // The indicators go to deal.II's refinement like any others.
    parallel::distributed::GridRefinement::refine_and_coarsen_fixed_number(
      triangulation, estimate.indicators, 0.05, 0);
    triangulation.execute_coarsening_and_refinement();
  }


  void
  ScatteringProblem::output_results(const unsigned int cycle) const
  {
    const double defect = energy_defect(*field);
    pcout << std::setw(5) << cycle << std::setw(7)
          << triangulation.n_global_active_cells() << std::setw(12)
          << report.iterations << std::scientific << std::setprecision(1)
          << std::setw(17) << estimate.relative_error << std::setw(15) << defect
          << '\n';

    if (cycle + 1 == n_cycles)
      {
        dealpw::write_picture(*field, "step-3.png");
        AssertThrow(defect < 1e-3, ExcMessage("Energy is not conserved."));
      }
  }


  void
  ScatteringProblem::run()
  {
    pcout << "cycle  cells  iterations  estimated error  energy defect\n";
    for (unsigned int cycle = 0; cycle < n_cycles; ++cycle)
      {
        if (cycle == 0)
          make_grid();
        else
          refine_grid();
        setup_system();
        assemble_system();
        solve();
        output_results(cycle);
      }
  }
} // namespace Step3


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  Step3::ScatteringProblem().run();
}
