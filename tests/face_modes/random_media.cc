// SPDX-License-Identifier: LGPL-2.1-or-later

// Face modes on the seeded scenes of solve/random_scene.h, with sources on
// and near every feature. As they are, the scenes have a second solution from
// plane waves. With a medium that varies inside the cells, they must obey
// reciprocity.
//
// `random_media DIMENSION FIRST LAST` runs those seeds.

#include <deal.II/fe/mapping_q.h>

#include "base/text.h"
#include "cases.h"
#include "solve/random_scene.h"

using namespace dealpw;
using namespace dealpw::tests;
using dealpw::internal::join;

namespace
{
  double
  root_mean_square(const std::vector<Complex> &values)
  {
    double sum = 0;
    for (const Complex &value : values)
      sum += std::norm(value);
    return std::sqrt(sum / static_cast<double>(values.size()));
  }


  template <int dim>
  void
  check_scene(const unsigned int seed)
  {
    Dice dice(seed);
    const RandomScene<dim> scene(dice);
    const MappingQ<dim> mapping(dim == 2 ? 6 : 4);
    const AccuracySettings settings{dim == 2 ? dice.one_of({1e-2, 1e-3}) : 2e-2,
                                    3e4,
                                    MPI_COMM_WORLD,
                                    nullptr};
    const Point<dim> awkward =
      random_place(dice, mapping, scene.mesh, true).point;
    std::vector<Point<dim>> samples(200);
    for (Point<dim> &sample : samples)
      sample = random_place(dice, mapping, scene.mesh, false).point;
    const std::string name = join("seed ", seed, ", ", scene.name);

    HelmholtzProblem<dim> problem = scene.problem();
    problem.excitations.emplace_back().point_sources = {{awkward}};
    const auto plane_waves =
      solve_to_accuracy(scene.mesh, problem, settings)[0];

    // A volume source asks for face modes.
    problem.excitations[0].volume_source = [](const Point<dim> & /*x*/) {
      return Complex();
    };
    const auto face_modes = solve_to_accuracy(scene.mesh, problem, settings)[0];
    const std::vector<Complex> expected =
      plane_waves.field->point_values(samples);
    std::vector<Complex> differences = face_modes.field->point_values(samples);
    for (std::size_t i = 0; i < samples.size(); ++i)
      differences[i] -= expected[i];
    // Large claims must not excuse large differences.
    const double claim =
      std::min(2 * settings.accuracy,
               plane_waves.error + plane_waves.boundary_error +
                 face_modes.error + face_modes.boundary_error);
    check_below(join(name,
                     ", claims ",
                     face_modes.error,
                     " and ",
                     plane_waves.error,
                     " for ",
                     settings.accuracy),
                root_mean_square(differences),
                3 * claim * root_mean_square(expected));

    // The density is uniform, so that u_a(b) = u_b(a).
    const double rate = dice.between(1, 6);
    problem.medium = [&](const Point<dim> &x, const auto id) {
      return Material{
        scene.materials[id].wave_number *
        (1 + 0.2 * std::sin(rate * x[0]) * std::cos(rate * x[1]))};
    };
    problem.excitations.assign(2, {});
    problem.excitations[0].point_sources = {{awkward}};
    problem.excitations[1].point_sources = {{samples[0]}};
    const auto pair = solve_to_accuracy(scene.mesh, problem, settings);
    const Complex there = pair[0].field->point_values({samples[0]})[0];
    const Complex back = pair[1].field->point_values({awkward})[0];
    double allowed = pair[1].field->estimate_point_errors({awkward})[0];
    for (const HelmholtzSolution<dim> &solution : pair)
      allowed +=
        std::min(solution.error, settings.accuracy) *
        std::max(std::abs(there),
                 root_mean_square(solution.field->point_values(samples)));
    check_below(name + ", reciprocity", std::abs(there - back), 10 * allowed);
  }
} // namespace


TEST_CASE(scenes_in_2d)
{
  for (unsigned int seed = 1; seed <= 10; ++seed)
    check_scene<2>(seed);
}


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  if (argc != 4)
    return run_cases(argc, argv);
  for (unsigned int seed = std::stoul(argv[2]); seed <= std::stoul(argv[3]);
       ++seed)
    (std::stoi(argv[1]) == 2 ? check_scene<2> : check_scene<3>)(seed);
  return check_counts.failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
