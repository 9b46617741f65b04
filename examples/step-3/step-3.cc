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
#include <dealpw/precondition_adaptive_bddc.h>
#include <dealpw/wave_field.h>

#include <iomanip>
#include <iostream>
#include <set>

#include "picture.h"

using namespace dealii;
using dealpw::Complex;

namespace
{
  constexpr double wave_number = 30;
  constexpr double angle_of_incidence = 0.4;
  constexpr types::boundary_id obstacle = 1;

  Tensor<1, 2>
  direction(const double angle)
  {
    return Point<2>(std::cos(angle), std::sin(angle));
  }


  // The square [-1, 1]² without the obstacle [-1/4, 1/4]².
  void
  make_mesh(Triangulation<2> &triangulation)
  {
    Triangulation<2> square;
    GridGenerator::subdivided_hyper_cube(square, 16, -1, 1);
    std::set<Triangulation<2>::active_cell_iterator> hole;
    for (const auto &cell : square.active_cell_iterators())
      if (std::abs(cell->center()[0]) < 0.25 &&
          std::abs(cell->center()[1]) < 0.25)
        hole.insert(cell);
    GridGenerator::create_triangulation_with_removed_cells(square,
                                                           hole,
                                                           triangulation);

    for (const auto &face : triangulation.active_face_iterators())
      if (face->at_boundary() && face->center().norm() < 0.5)
        face->set_boundary_id(obstacle);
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
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const ConditionalOStream pcout(
    std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);

  parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  make_mesh(triangulation);

  // The absorbing layer belongs to the medium, as it changes the waves of the
  // element. It is made of all cells outside a box: here the outer two rows.
  const Point<2> corner(0.75, 0.75);
  const dealpw::AbsorbingLayer<2> layer{BoundingBox<2>({-corner, corner})};
  const dealpw::Medium<2> medium(dealpw::Material{wave_number}, layer);
  const dealpw::FE_PlaneWave<2> fe(17, medium);
  DoFHandler<2> dof_handler(triangulation);

  const dealpw::BoundaryConditions conditions = {
    {obstacle, {dealpw::BoundaryCondition::sound_soft}}};

  // With an incident wave, the solution is the total field.
  dealpw::Excitation<2> excitation;
  excitation.incident_wave =
    dealpw::plane_wave<2>(wave_number, direction(angle_of_incidence));

  pcout << "cycle  cells  iterations  estimated error  energy defect\n";
  const unsigned int n_cycles = 7;
  for (unsigned int cycle = 0; cycle < n_cycles; ++cycle)
    {
      // The element is discontinuous, so there are no hanging node constraints.
      dof_handler.distribute_dofs(fe);
      const dealpw::HelmholtzSystem<2> system(dof_handler, conditions);
      dealpw::PreconditionAdaptiveBDDC preconditioner;
      preconditioner.initialize(system.matrix(),
                                dealpw::make_subdomains(dof_handler));
      dealpw::VectorType solution;
      const dealpw::SolveReport report =
        preconditioner.solve(solution, system.rhs(excitation));

      const dealpw::WaveField<2> field(system, excitation, solution);
      const dealpw::ErrorEstimate estimate = field.estimate_error();
      const double defect = energy_defect(field);
      pcout << std::setw(5) << cycle << std::setw(7)
            << triangulation.n_global_active_cells() << std::setw(12)
            << report.iterations << std::scientific << std::setprecision(1)
            << std::setw(17) << estimate.relative_error << std::setw(15)
            << defect << '\n';

      if (cycle + 1 < n_cycles)
        {
          // The indicators go to deal.II's refinement like any others.
          parallel::distributed::GridRefinement::
            refine_and_coarsen_fixed_number(triangulation,
                                            estimate.indicators,
                                            0.05,
                                            0);
          triangulation.execute_coarsening_and_refinement();
          continue;
        }

      Picture{{-1, -1}, {1, 1}, 2, true}.write("step-3.png",
                                               triangulation,
                                               field);
      AssertThrow(defect < 1e-3, ExcMessage("Energy is not conserved."));
    }
}
