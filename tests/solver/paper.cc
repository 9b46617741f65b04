// SPDX-License-Identifier: LGPL-2.1-or-later

// The paper's first case of Table 5, its multilevel method, and the large cells
// that it does not try. Published figures: Peng, Wang and Shu,
// arXiv:1801.08800.

#include <deal.II/lac/solver_cg.h>

#include "cases.h"
#include "problem.h"
#include "solvers/bddc/hierarchy.h"
#include "solvers/direct/mumps.h"
#include "solvers/partition/decomposition.h"
#include "solvers/system/matrix_data.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  constexpr double pi = numbers::PI;

  TEST_CASE(table_5)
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


  TEST_CASE(table_1)
  {
    Problem<2> problem;
    problem.box({35, 35}, {2, 1}).assemble(13, 20 * pi);
    check_within("Table 1, error",
                 problem.error(duct_wave(20 * pi), problem.boxes(4), 1e-8),
                 0.97 * 1.16e-4,
                 1.03 * 1.16e-4);
  }


  TEST_CASE(large_cells)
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


  TEST_CASE(multilevel)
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
  }


  using dealpw::internal::ConstView;
  using dealpw::internal::Hierarchy;

  /** Size limits that a problem below always exceeds, and never exceeds. */
  constexpr std::size_t low = 100;
  constexpr std::size_t high = std::numeric_limits<std::size_t>::max();

  /** A small problem, which low size limits send down the paths of a large one.
   */
  struct SmallProblem : Problem<2>
  {
    SmallProblem(const unsigned int p, const BoundaryConditions &conditions)
    {
      box({39, 39}, {2, 1}).assemble(p, 14 * pi, conditions);
    }

    Hierarchy
    hierarchy(const dealpw::internal::SizeLimits &limits) const
    {
      const auto &matrix = system->matrix().data();
      const Subdomains subdomains = boxes(8);
      BDDCSettings settings;
      settings.threshold = 3;
      return {{MPI_COMM_WORLD,
               subdomains.data().share_out(matrix.terms),
               subdomains.data().map.ranks,
               matrix.dofs->sort_keys},
              subdomains.data().map,
              settings,
              dofs.n_dofs() / 2,
              limits};
    }

    VectorType
    apply(const dealpw::internal::Operator &map, const VectorType &x) const
    {
      using dealpw::internal::owned_entries;
      VectorType y = x;
      system->matrix().data().dofs->transform(owned_entries(x),
                                              owned_entries(y),
                                              map);
      return y;
    }

    /** Unlike a converged solution, this shows any error in a preconditioner.
     */
    double
    distance(const Hierarchy &a, const Hierarchy &b) const
    {
      const auto once = [&](const Hierarchy &levels) {
        return apply(
          [&](const ConstView &r) { return levels.finest().precondition(r); },
          random_vector(1));
      };
      return relative_distance(once(a), once(b));
    }
  };


  /** The three kinds of arithmetic: an even p is real away from open sides. */
  template <typename Check>
  void
  for_each_arithmetic(const Check &check_problem)
  {
    const BoundaryCondition hard{BoundaryCondition::sound_hard};
    const BoundaryCondition soft{BoundaryCondition::sound_soft};
    check_problem("complex", SmallProblem(9, {}));
    check_problem("mixed", SmallProblem(8, {}));
    // With four hard walls, κ = 14π would be a resonance.
    check_problem("real",
                  SmallProblem(8,
                               {{0, hard}, {1, soft}, {2, hard}, {3, hard}}));
  }


  bool
  has_own_coarsest_factor(const Hierarchy &hierarchy)
  {
    using dealpw::internal::PhaseClock;
    return hierarchy.statistics.phases.at(PhaseClock::direct_factorization)
             .flops > 0;
  }


  TEST_CASE(distributed_coarsest_problem)
  {
    const bool expects_mumps = dealpw::internal::n_ranks(MPI_COMM_WORLD) > 1 &&
                               dealpw::internal::has_mumps();
    for_each_arithmetic(
      [&](const std::string &name, const SmallProblem &problem) {
        const Hierarchy small = problem.hierarchy({high, high});
        const Hierarchy large = problem.hierarchy({low, high});
        check(name + ", one rank takes a small coarsest problem",
              !small.statistics.coarsest_is_distributed &&
                has_own_coarsest_factor(small));
        check(name + ", MUMPS takes a large coarsest problem on several ranks",
              large.statistics.coarsest_is_distributed == expects_mumps &&
                has_own_coarsest_factor(large) != expects_mumps);
        // Both solve the coarsest problem exactly, so only rounding may differ.
        check_below(name + ", the same preconditioner",
                    problem.distance(large, small),
                    1e-9);
      });
  }


  TEST_CASE(single_precision_storage)
  {
    for_each_arithmetic([](const std::string &name,
                           const SmallProblem &problem) {
      // Floats are rounded by up to 6e-8. A far smaller change means that they
      // were not used, and a far larger one that they were used wrongly.
      check_within(name + ", change of the preconditioner",
                   problem.distance(problem.hierarchy({high, low}),
                                    problem.hierarchy({high, high})),
                   1e-9,
                   1e-5);

      // A large problem takes both paths at once.
      const Hierarchy hierarchy = problem.hierarchy({low, low});
      const VectorType rhs =
        problem.system->rhs(from_boundary(duct_wave(14 * pi)));
      SolveReport report;
      const VectorType solution = problem.apply(
        [&](const ConstView &b) {
          auto x = copy_of(b);
          report = hierarchy.finest().solve(x, {}, {1e-11, 25, false}).front();
          return x;
        },
        rhs);
      check(name + ", convergence", report.converged);
      check_below(name + ", field",
                  relative_distance(solution, problem.solve_directly(rhs)),
                  1e-8);
      check_within(name + ", lambda_min", report.lambda_min, 0.999, 1.1);
    });
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
