// The paper's first case of Table 5, its multilevel method, and the large cells
// that it does not try. Published figures: Peng, Wang and Shu,
// arXiv:1801.08800.

#include <deal.II/lac/solver_cg.h>

#include "partition/decomposition.h"
#include "problem.h"
#include "solver/hierarchy.h"
#include "system/matrix_data.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  constexpr double pi = numbers::PI;

  void
  table_5()
  {
    Problem<2> problem;
    problem.box({26, 26}, {2, 1}).assemble(10, 20 * pi);
    const Subdomains subdomains =
      make_geometric_subdomains<2>(*problem.system, {{3, 3}});
    for (const auto &[name, scaling, n_primal, lambda_max] :
         {std::tuple("multiplicity", Scaling::multiplicity, 692U, 2.4500),
          std::tuple("deluxe", Scaling::deluxe, 272U, 2.6582)})
      {
        BDDCSettings settings;
        settings.scaling = scaling;
        const std::string prefix = std::string("Table 5, ") + name;
        problem.error(duct_wave(20 * pi), subdomains, 1e-5, settings);
        const BDDCStatistics::Level &level =
          problem.preconditioner.statistics().levels.at(0);
        check_within(prefix + ", constraints",
                     level.edge_primal,
                     n_primal,
                     n_primal);
        check(prefix + ", four vertex cells",
              level.coarse_size == n_primal + 40 && level.edges == 12);
        check_within(prefix + ", lambda_max",
                     problem.report.lambda_max,
                     lambda_max - 5e-4,
                     lambda_max + 5e-4);
        check_within(prefix + ", lambda_min",
                     problem.report.lambda_min,
                     1,
                     1.002);
        check_below(prefix + ", iterations", problem.report.iterations, 8);
      }
  }


  void
  table_1()
  {
    Problem<2> problem;
    problem.box({35, 35}, {2, 1}).assemble(13, 20 * pi);
    check_within("Table 1, error",
                 problem.error(duct_wave(20 * pi), problem.boxes(4), 1e-8),
                 0.97 * 1.16e-4,
                 1.03 * 1.16e-4);
  }


  void
  large_cells()
  {
    Problem<2> problem;
    problem.box({12, 12}, {2, 1}).assemble(71, 80 * pi);
    check_below("71 directions, error",
                problem.error(duct_wave(80 * pi), problem.boxes(3), 1e-10),
                1e-8);
    check_within("71 directions, lambda_min",
                 problem.report.lambda_min,
                 0.99,
                 1.1);
  }


  /** With limits so low that a small problem takes the paths of a large one. */
  void
  large_problem_paths(const Problem<2> &problem,
                      const VectorType &rhs,
                      const VectorType &expected)
  {
    using namespace dealpw::internal;
    const MatrixData &matrix = problem.system->matrix().data();
    const Subdomains subdomains = problem.boxes(8);
    BDDCSettings settings;
    settings.threshold = 3;
    const Hierarchy hierarchy({MPI_COMM_WORLD,
                               subdomains.data().share_out(matrix.terms),
                               subdomains.data().map.ranks,
                               matrix.dofs->sort_keys},
                              subdomains.data().map,
                              settings,
                              rhs.size() / 2,
                              {100, 100});
    check("MUMPS takes a large coarsest problem on several ranks",
          hierarchy.statistics.coarsest_is_distributed ==
            (n_ranks(MPI_COMM_WORLD) > 1));

    VectorType solution = rhs;
    SolveReport report;
    matrix.dofs->transform(
      owned_entries(rhs), owned_entries(solution), [&](const ConstView &b) {
        Matrix x = copy_of(b);
        report = hierarchy.finest().solve(x, {}, {1e-11, 25, false}).front();
        return x;
      });
    check_below("single-precision storage, field",
                relative_distance(solution, expected),
                1e-8);
    check_within("single-precision storage, lambda_min",
                 report.lambda_min,
                 0.999,
                 1.1);
  }


  void
  multilevel()
  {
    Problem<2> problem;
    problem.box({39, 39}, {2, 1}).assemble(9, 14 * pi);
    const VectorType rhs =
      problem.system->rhs(from_boundary(duct_wave(14 * pi)));
    const VectorType direct = problem.solve_directly(rhs);
    const Subdomains subdomains = problem.boxes(8);

    BDDCSettings settings;
    settings.levels = 2;
    problem.solve(rhs, subdomains, 1e-5, settings);
    const unsigned int two_level_iterations = problem.report.iterations;
    const double two_level_size =
      problem.preconditioner.statistics().levels.back().coarse_size;

    settings.levels = 4;
    problem.solve(rhs, subdomains, 1e-5, settings);
    const auto &levels = problem.preconditioner.statistics().levels;
    check("four levels have 64, 16 and 4 subdomains",
          levels.size() == 3 && levels[1].subdomains == 16 &&
            levels[2].subdomains == 4);
    check_below("four levels, coarsest size",
                levels.back().coarse_size / two_level_size,
                0.3);
    check_below("four levels, iterations",
                problem.report.iterations,
                two_level_iterations + 4);
    check_within("four levels, lambda_min",
                 problem.report.lambda_min,
                 0.999,
                 1.5);

    VectorType solution;
    solution.reinit(rhs);
    SolverControl control(30, 1e-11 * rhs.l2_norm());
    SolverCG<VectorType>(control).solve(problem.system->matrix(),
                                        solution,
                                        rhs,
                                        problem.preconditioner);
    check_below("four levels under SolverCG",
                relative_distance(solution, direct),
                1e-8);

    settings.inner_tolerance = 1e-2;
    problem.solve(rhs, subdomains, 1e-5, settings);
    check_below("inner CG, iterations",
                problem.report.iterations,
                two_level_iterations + 1);
    solution = 0;
    SolverFlexibleCG<VectorType>(control).solve(problem.system->matrix(),
                                                solution,
                                                rhs,
                                                problem.preconditioner);
    check_below("inner CG under SolverFlexibleCG",
                relative_distance(solution, direct),
                1e-8);

    settings = {};
    settings.levels = 40;
    check_below("more levels than fit",
                relative_distance(
                  problem.solve(rhs, subdomains, 1e-11, settings), direct),
                1e-8);

    large_problem_paths(problem, rhs, direct);

    // With an even number of directions, the inner subdomains are real.
    problem.assemble(8, 14 * pi);
    const VectorType even_rhs =
      problem.system->rhs(from_boundary(duct_wave(14 * pi)));
    large_problem_paths(problem, even_rhs, problem.solve_directly(even_rhs));
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  table_5();
  table_1();
  large_cells();
  multilevel();
}
