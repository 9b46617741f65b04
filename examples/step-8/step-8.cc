// SPDX-License-Identifier: LGPL-2.1-or-later

// step-8: bodies that the mesh ignores. README.md has the introduction.

#include <deal.II/base/mpi.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <dealpw/bodies.h>
#include <dealpw/output.h>
#include <dealpw/solve_to_accuracy.h>

#include <iostream>

using namespace dealii;

constexpr double wave_number = 30;
constexpr types::boundary_id kite_id = 10;
constexpr types::boundary_id wedge_id = 11;

void
add_polygon(const std::vector<Point<2>> &corners,
            const types::boundary_id id,
            dealpw::Surface<2> &surface)
{
  const unsigned int first = surface.vertices.size();
  const unsigned int n = corners.size();
  for (unsigned int i = 0; i < n; ++i)
    {
      surface.vertices.push_back(corners[i]);
      surface.facets.push_back({{first + i, first + (i + 1) % n}});
      surface.boundary_ids.push_back(id);
    }
}


// A file would do as well: dealpw::read_surface<3>("body.stl").
dealpw::Surface<2>
make_surface()
{
  std::vector<Point<2>> kite(2000);
  for (unsigned int i = 0; i < kite.size(); ++i)
    {
      const double t = 2 * numbers::PI * i / kite.size();
      kite[i] = 0.5 * Point<2>(std::cos(t) + 0.65 * std::cos(2 * t) - 1.5,
                               1.5 * std::sin(t));
    }

  dealpw::Surface<2> surface;
  add_polygon(kite, kite_id, surface);
  add_polygon({{0.6, -0.9}, {1.4, -0.6}, {0.9, 0.3}}, wedge_id, surface);
  return surface;
}


// By the optical theorem, the far field along the incident wave gives the
// scattered power. Returns the relative difference from its integral.
double
power_defect(const dealpw::WaveField<2> &field)
{
  std::vector<Tensor<1, 2>> directions(360);
  const double step = 2 * numbers::PI / directions.size();
  for (unsigned int i = 0; i < directions.size(); ++i)
    directions[i] = Point<2>(std::cos(i * step), std::sin(i * step));
  const std::vector<dealpw::Complex> pattern = field.far_field(directions);

  double power = 0;
  for (const dealpw::Complex &value : pattern)
    power += step * std::norm(value);
  const dealpw::Complex factor =
    std::polar(std::sqrt(8 * numbers::PI / wave_number), -numbers::PI / 4);
  return std::abs(1 + (factor * pattern[0]).real() / power);
}


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_rectangle(mesh, {8, 6}, {-2, -1.5}, {2, 1.5});

  dealpw::HelmholtzProblem<2> problem;
  problem.medium = [](auto &, auto) { return dealpw::Material{wave_number}; };
  problem.bodies = dealpw::Bodies<2>(make_surface());
  problem.conditions = {{kite_id, {dealpw::BoundaryCondition::sound_hard}},
                        {wedge_id, {dealpw::BoundaryCondition::sound_soft}}};
  problem.excitations.emplace_back().incident_wave =
    dealpw::plane_wave<2>(wave_number, Point<2>(1, 0));

  const double accuracy = 1e-3;
  const auto solution = dealpw::solve_to_accuracy(mesh, problem, {accuracy})[0];
  dealpw::write_picture(*solution.field, "step-8.png");

  const double defect = power_defect(*solution.field);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << "Reported error:      " << solution.error << '\n'
              << "Defect of the power: " << defect << '\n';
  AssertThrow(solution.is_accurate && defect < accuracy,
              ExcMessage("The accuracy was not reached."));
}
