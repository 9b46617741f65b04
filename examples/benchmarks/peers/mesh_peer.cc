// SPDX-License-Identifier: LGPL-2.1-or-later

// The peers that start from the problem. They read it with the driver's own
// code, from the same parameter file and --set arguments.

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include "born_series.h"
#include "driver/command_line.h"
#include "fitted_peers.h"
#include "lagrange_solver.h"
#include "plane_wave_system.h"

namespace dealpw::peers
{
  namespace
  {
    constexpr const char *usage =
      "Usage: mesh_peer (mumps=DEGREE | umfpack=DEGREE | born | write=FILE | "
      "cg) FILE.prm [--set ...]";

    /** The figure "checking" is the time that is no part of the solve. */
    template <int dim>
    Report
    solve_with_fe_q(const BoxProblem<dim> &problem,
                    const std::string &method,
                    const unsigned int degree)
    {
      Report report;
      LagrangeSolver<dim> solver(problem, degree);
      if (method == "mumps")
        solver.solve_with_mumps(report);
      else
        solver.solve_with_umfpack();

      report.set_peak_memory();
      report.set("unknowns", solver.size());
      report.set("probes", solver.probe_values);
      if (is_host() && problem.exact)
        report.time("checking", [&] {
          report.set("relative_l2_error",
                     solver.relative_l2_error(problem.exact));
        });
      return report;
    }


    template <int dim>
    Report
    run(const std::string &request, const ParameterFile &file)
    {
      if (request == "cg")
        return count_iterations(FirstProblem<dim>(file));
      if (request == "born")
        {
          MultithreadInfo::set_thread_limit(
            internal::Machine(MPI_COMM_SELF).n_cores);
          Report report = sum_born_series(BoxProblem<dim>(file));
          report.set_peak_memory();
          return report;
        }

      const std::size_t sign = request.find('=');
      require(sign != std::string::npos, usage);
      const std::string method = request.substr(0, sign);
      const std::string argument = request.substr(sign + 1);
      if (method == "write")
        return write_system(FirstProblem<dim>(file), argument);
      require(method == "mumps" || method == "umfpack", usage);
      const int degree = Utilities::string_to_int(argument);
      require(degree > 0, usage);
      if (!file.settings->mesh.file.empty())
        {
          require(method == "mumps" && (dim == 2 || degree == 2),
                  "A mesh file needs mumps=DEGREE, and in 3D the degree 2.");
          return dim == 2 ? scatter_with_fe_q(file, degree) :
                            sweep_with_tetrahedra(file);
        }
      return solve_with_fe_q(BoxProblem<dim>(file), method, degree);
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
    const ParameterFile file(command.file, command.overrides);
    return file.dimension() == 2 ? peers::run<2>(arguments[0], file) :
                                   peers::run<3>(arguments[0], file);
  });
}
