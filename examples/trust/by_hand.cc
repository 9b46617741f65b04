// SPDX-License-Identifier: LGPL-2.1-or-later

// Solves a box that routes.py describes, as a user of the library would: with
// a plain function for the medium, and no promise about it. The exit status
// and results/summary.json follow those of the program.

#include <dealpw/environment.h>
#include <dealpw/exceptions.h>
#include <dealpw/simulation.h>

#include <nlohmann/json.hpp>

#include <array>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

using namespace dealii;
using namespace dealpw;
using nlohmann::json;

namespace
{
  template <int dim>
  std::vector<Point<dim>>
  points_in(const json &rows)
  {
    std::vector<Point<dim>> points(rows.size());
    for (std::size_t p = 0; p < points.size(); ++p)
      for (unsigned int axis = 0; axis < dim; ++axis)
        points[p][axis] = rows[p][axis].get<double>();
    return points;
  }


  template <int dim>
  Problem<dim>
  problem_of(const json &input)
  {
    Problem<dim> problem;
    problem.box = BoundingBox<dim>(points_in<dim>(input["corners"]));
    problem.probes = points_in<dim>(input["probes"]);
    problem.fluid.at =
      [substances =
         input["substances"].get<std::vector<std::array<double, 3>>>(),
       bounds = input["bounds"].get<std::vector<double>>(),
       centers = points_in<dim>(input["centers"])](const FluidPoint<dim> &at) {
        const double coordinate = centers.empty() ?
                                    at.position[dim - 1] :
                                    at.position.distance(centers[0]);
        std::size_t i = 0;
        while (i < bounds.size() && coordinate < bounds[i])
          ++i;
        return Substance{substances[i][0], substances[i][1], substances[i][2]};
      };

    for (const json &wall : input["walls"])
      {
        auto &condition = problem.conditions[wall["id"].get<unsigned int>()];
        if (wall["kind"] == "hard")
          condition = {BoundaryCondition::sound_hard};
        else if (wall["kind"] == "soft")
          condition = {BoundaryCondition::sound_soft};
        else
          condition = {BoundaryCondition::impedance,
                       {wall["admittance"][0].get<double>(),
                        wall["admittance"][1].get<double>()}};
      }

    Source<dim> &source = problem.sources.emplace_back();
    for (const Point<dim> &position : points_in<dim>(input["sources"]))
      source.point_sources.push_back({position});
    for (const Point<dim> &direction : points_in<dim>(input["directions"]))
      source.incident_direction = direction;
    return problem;
  }


  template <int dim>
  json
  solve(const json &input)
  {
    Simulation<dim> simulation(problem_of<dim>(input),
                               {input["accuracy"].get<double>(),
                                input["method"].get<std::string>()});
    const Solution<dim> solution =
      simulation.solve(input["omega"].get<double>())[0];
    json run = {{"discretization", solution.record.discretization},
                {"confirmed_error", solution.record.confirmed_error}};
    for (const char *name : {"probes", "samples"})
      {
        run[name] = json::array();
        for (const Complex value :
             solution.field->point_values(points_in<dim>(input[name])))
          run[name].push_back({value.real(), value.imag()});
      }
    return run;
  }
} // namespace


int
main(int argc, char **argv)
{
  const Environment environment(argv);
  try
    {
      const json input = json::parse(std::ifstream(argv[argc - 1]));
      const json run =
        input["corners"][0].size() == 2 ? solve<2>(input) : solve<3>(input);
      if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        {
          std::filesystem::create_directory("results");
          std::ofstream("results/summary.json")
            << json{{"runs", json::array({run})}};
        }
      return 0;
    }
  catch (const std::exception &error)
    {
      std::cerr << error.what() << '\n';
      if (dynamic_cast<const SolverFailure *>(&error) != nullptr)
        return 2;
      return dynamic_cast<const Error *>(&error) != nullptr ? 1 : 3;
    }
}
