// SPDX-License-Identifier: LGPL-2.1-or-later

// A problem gives the same solve from a parameter file and from C++.

#include <dealpw/parameter_file.h>
#include <dealpw/simulation.h>

#include "cases.h"

using namespace dealii;
using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  void
  compare(const std::vector<std::string> &parameters,
          const Problem<2> &problem,
          const std::string &discretization)
  {
    const ParameterFile file("", parameters);
    const Input<2> input = file.read<2>();
    const double omega = file.angular_frequencies()[0];
    const Solution<2> from_file =
      Simulation<2>(input.problem, input.options).solve(omega)[0];
    const Solution<2> from_cpp = Simulation<2>(problem).solve(omega)[0];
    check("the method",
          from_file.record.discretization == discretization &&
            from_cpp.record.discretization == discretization);
    check("the same space",
          from_file.record.cells == from_cpp.record.cells &&
            from_file.record.unknowns == from_cpp.record.unknowns);

    const std::vector<Point<2>> points{{0.1, 0.9}, {0.8, 0.15}, {0.55, 0.5}};
    const std::vector<Complex> expected = from_file.field->point_values(points);
    const std::vector<Complex> values = from_cpp.field->point_values(points);
    for (std::size_t p = 0; p < points.size(); ++p)
      check_below("the same field",
                  std::abs(values[p] / expected[p] - 1.),
                  1e-8);
  }


  TEST_CASE(layers_and_lens)
  {
    Problem<2> problem;
    problem.box = create_unit_bounding_box<2>();
    problem.fluid.at = [](const FluidPoint<2> &point) {
      return point.position[1] < 0.3 ? Substance{1.5, 2} : Substance{1, 1};
    };
    problem.conditions[3] = {BoundaryCondition::sound_soft};
    problem.sources.emplace_back().point_sources = {{{0.4, 0.6}}};
    compare({"Angular frequency=30",
             "Medium/Wave speed=y < 0.3 ? 1.5 : 1",
             "Medium/Density=y < 0.3 ? 2 : 1",
             "Boundary/Sound soft=3",
             "Sources/Points=0.4, 0.6"},
            problem,
            "plane waves");

    problem.fluid.at = [](const FluidPoint<2> &point) {
      return Substance{
        1 - 0.3 * std::exp(-90 * point.position.distance_square({0.5, 0.5}))};
    };
    problem.conditions.clear();
    problem.sources = {{{}, Point<2>(1, 0)}};
    compare({"Angular frequency=30",
             "Medium/Wave speed=1 - 0.3*exp(-90*((x - 0.5)^2 + (y - 0.5)^2))",
             "Sources/Incident directions=1, 0"},
            problem,
            "face modes");
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
