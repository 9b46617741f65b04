// SPDX-License-Identifier: LGPL-2.1-or-later

// The peers that start from the problem. They read it with the driver's own
// code, from the same parameter file and --set arguments.

#include <deal.II/base/mpi.h>

#include "driver/parameters/command_line.h"
#include "driver/parameters/parameters.h"
#include "lagrange_solver.h"
#include "plane_wave_system.h"

namespace dealpw::peers
{
  namespace
  {
    constexpr const char *usage =
      "Usage: mesh_peer (mumps=DEGREE | umfpack=DEGREE | write=FILE | cg) "
      "FILE.prm [--set ...]";

    /** The figure "checking" is the time that is no part of the solve. */
    template <int dim>
    Report
    solve_with_fe_q(const FirstProblem<dim> &problem,
                    const std::string &method,
                    const unsigned int degree)
    {
      const internal::Domain<dim> &mesh = *problem.medium.domain;
      require(problem.settings.request.layer_cells == 0U &&
                problem.task.conditions.empty(),
              "The FE_Q peer has only open boundaries.");
      const Medium<dim> medium = problem.medium.medium();
      LagrangeSolver<dim> solver(
        mesh.triangulation,
        degree,
        [&](const typename Medium<dim>::Cell &cell) {
          const Material material = medium.material(cell);
          require(material.density == 1, "The FE_Q peer has no density.");
          return material.wave_number;
        },
        problem.excitation);
      if (method == "mumps")
        solver.solve_with_mumps();
      else
        solver.solve_with_umfpack();

      Report report;
      report.set_peak_memory();
      report.set("unknowns", solver.size());
      if (is_host())
        report.time("checking", [&] {
          std::vector<Complex> values;
          for (const auto &probe : problem.settings.output.probes)
            values.push_back(solver.value(internal::to_point<dim>(probe)));
          report.set("probes", values);
          if (problem.exact)
            report.set("relative_l2_error",
                       solver.relative_l2_error(problem.exact));
        });
      return report;
    }


    template <int dim>
    Report
    run(const std::string &request, const driver::Settings &settings)
    {
      // Each rank has the whole mesh: only MUMPS works in parallel.
      const internal::Machine machine(MPI_COMM_SELF);
      const FirstProblem<dim> problem(settings, machine);
      if (request == "cg")
        return count_iterations(problem);

      const std::size_t sign = request.find('=');
      require(sign != std::string::npos, usage);
      const std::string method = request.substr(0, sign);
      const std::string argument = request.substr(sign + 1);
      if (method == "write")
        return write_system(problem, argument);
      require(method == "mumps" || method == "umfpack", usage);
      const int degree = Utilities::string_to_int(argument);
      require(degree > 0, usage);
      return solve_with_fe_q(problem, method, degree);
    }
  } // namespace
} // namespace dealpw::peers


int
main(int argc, char **argv)
{
  using namespace dealpw;
  const std::vector<std::string> arguments(argv + 1, argv + argc);

  // PETSc, which deal.II starts, must not take the options for its own.
  argc = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return peers::run_and_print([&] {
    peers::require(arguments.size() > 1, peers::usage);
    const driver::CommandLine command({arguments.begin() + 1, arguments.end()});
    const driver::Settings settings = driver::make_settings(
      driver::Parameters(command.file, command.overrides));
    return settings.dimension == 2 ? peers::run<2>(arguments[0], settings) :
                                     peers::run<3>(arguments[0], settings);
  });
}
