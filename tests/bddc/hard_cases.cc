// SPDX-License-Identifier: LGPL-2.1-or-later

// Partitions, meshes and media on which domain decomposition tends to break.

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/lac/solver_cg.h>

#include "cases.h"
#include "problem.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  const std::vector<Point<2>> probes{{0.21, 0.33}, {0.5, 0.5}, {0.93, 0.08}};

  /** The sum keeps a NaN, which std::max() would drop. */
  double
  total_difference(const std::vector<Complex> &a, const std::vector<Complex> &b)
  {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i)
      sum += std::abs(a[i] - b[i]);
    return sum;
  }


  void
  check_against_direct(const std::string &name,
                       Problem<2> &problem,
                       const Subdomains &subdomains,
                       const BDDCSettings &settings = {})
  {
    const VectorType rhs =
      problem.system->rhs(from_boundary(plane_wave<2>(7, oblique<2>())));
    const VectorType solution = problem.solve(rhs, subdomains, 1e-8, settings);
    check_below(name + ", field",
                relative_distance(solution, problem.solve_directly(rhs)),
                1e-6);
    check_below(name + ", iterations", problem.report.iterations, 25);
  }


  TEST_CASE(irregular_partitions)
  {
    Problem<2> problem;
    problem.unit_box(12).assemble(9, 20);
    const auto tile = [](const double x, const double n) {
      return static_cast<unsigned int>(x * n);
    };
    const auto check_parts = [&](const std::string &name, const auto &part_of) {
      check_against_direct(name, problem, problem.parts(part_of));
    };
    check_parts("one subdomain", [](const auto &) { return 5; });
    check_parts("checkerboard", [&](const auto &x) {
      return (tile(x[0], 4) + tile(x[1], 4)) % 2;
    });
    check_parts("checkerboard of cells", [&](const auto &x) {
      return (tile(x[0], 12) + tile(x[1], 12)) % 2;
    });
    check_parts("touching corners", [&](const auto &x) {
      return tile(x[0], 2) == tile(x[1], 2) ? 0 : 1 + tile(x[0], 2);
    });
    check_parts("island", [](const auto &x) {
      return x.distance({0.5, 0.5}) < 0.25 ? 0 : 4000000000U;
    });
    check_parts("island of one cell", [](const auto &x) {
      return x.distance({0.54, 0.54}) < 0.03;
    });
    check_parts("one cell each", [&](const auto &x) {
      return tile(x[0], 12) + 12 * tile(x[1], 12);
    });
    check_parts("Voronoi", [](const auto &x) {
      std::vector<double> distances;
      for (unsigned int seed = 0; seed < 9; ++seed)
        distances.push_back(
          x.distance({noise(seed, Point<1>(1)), noise(seed, Point<1>(2))}));
      return std::min_element(distances.begin(), distances.end()) -
             distances.begin();
    });
    check_throws("geometric interface on another layout", "N(n + 1) - 1", [&] {
      make_geometric_subdomains<2>(*problem.system, {{3, 3}});
    });
  }


  TEST_CASE(limits_on_constraints)
  {
    Problem<2> problem;
    problem.unit_box(12).assemble(9, 20);
    BDDCSettings settings;
    settings.threshold = 1e30;
    const VectorType rhs = problem.random_vector(1);
    const VectorType solution = problem.solve(
      rhs, make_box_subdomains<2>(problem.dofs, {{2, 1}}), 1e-10, settings);
    check("two strips have no coarse space",
          problem.preconditioner.statistics().levels[0].coarse_size == 0);
    check_below("two strips, field",
                relative_distance(solution, problem.solve_directly(rhs)),
                1e-7);

    settings.min_constraints = 5;
    problem.preconditioner.initialize(problem.system->matrix(),
                                      problem.boxes(3),
                                      settings);
    check("least constraints",
          problem.preconditioner.statistics().levels[0].edge_primal == 5 * 12);
    settings = {};
    settings.threshold = 1;
    settings.max_constraints = 3;
    problem.preconditioner.initialize(problem.system->matrix(),
                                      problem.boxes(3),
                                      settings);
    check("most constraints",
          problem.preconditioner.statistics().levels[0].edge_primal == 3 * 12);
    check_throws<SolverFailure>(
      "no convergence", "Allow more constraints", [&] {
        VectorType x;
        problem.preconditioner.solve(x, rhs, 1e-10, 3);
      });
    settings.min_constraints = 4;
    check_throws("contradictory limits", "exceeds", [&] {
      problem.solve(rhs, problem.boxes(3), 1e-8, settings);
    });
  }


  /** An absorption of 1e-11 forces complex arithmetic on the same problem. */
  void
  real_arithmetic(const std::string &name,
                  const BoundaryConditions &conditions,
                  const double most_work)
  {
    Problem<2> problem;
    problem.unit_box(18).distort(1, 0.01);
    std::vector<VectorType> corrections;
    std::vector<double> work;
    std::vector<std::size_t> coarse_sizes;
    for (const double absorption : {1e-11, 0.})
      {
        problem.assemble(
          8,
          Medium<2>([=](const auto &cell) {
            return Material{{12 + 9 * noise(2, cell->center()), -absorption}};
          }),
          conditions);
        BDDCSettings settings;
        settings.levels = 3;
        problem.preconditioner.initialize(problem.system->matrix(),
                                          problem.boxes(6),
                                          settings);
        const VectorType x = problem.random_vector(1);
        problem.preconditioner.vmult(corrections.emplace_back(x), x);

        const BDDCStatistics &statistics = problem.preconditioner.statistics();
        coarse_sizes.push_back(statistics.levels.back().coarse_size);
        work.push_back(0);
        for (const BDDCStatistics::Phase &phase : statistics.phases)
          work.back() += phase.flops;
      }
    check(name + ", the constraints of complex arithmetic",
          coarse_sizes[0] == coarse_sizes[1]);
    check_below(name + ", the preconditioner of complex arithmetic",
                relative_distance(corrections[1], corrections[0]),
                1e-7);
    check_within(name + ", share of its operations",
                 work[1] / work[0],
                 0.24,
                 most_work);

    const std::vector<VectorType> rhs{problem.random_vector(2),
                                      problem.random_vector(3)};
    std::vector<VectorType> solutions;
    problem.preconditioner.solve(solutions, rhs, 1e-12);
    check_below(
      name + ", two right sides",
      relative_distance(solutions[0], problem.solve_directly(rhs[0])) +
        relative_distance(solutions[1], problem.solve_directly(rhs[1])),
      1e-8);
  }


  TEST_CASE(trivial_right_sides)
  {
    Problem<2> problem;
    problem.unit_box(8).assemble(7, 10);
    const VectorType zero = problem.system->rhs({});
    VectorType solution = problem.solve(zero, problem.boxes(2), 1e-8);
    check("zero data",
          problem.report.iterations == 0 && solution.l2_norm() == 0 &&
            WaveField<2>(*problem.system, {}, solution)
                .estimate_error()
                .relative_error == 0);
    SolverControl control(10, 1e-10);
    SolverCG<VectorType>(control).solve(problem.system->matrix(),
                                        solution,
                                        zero,
                                        problem.preconditioner);
    check("zero data under SolverCG",
          control.last_step() == 0 && solution.l2_norm() == 0);

    const std::vector<VectorType> rhs{problem.random_vector(1),
                                      zero,
                                      problem.random_vector(2)};
    solution = problem.solve_directly(rhs[0]);
    check("the solution as initial guess",
          problem.preconditioner.solve(solution, rhs[0]).iterations == 0);

    std::vector<VectorType> solutions;
    const auto reports = problem.preconditioner.solve(solutions, rhs, 1e-12);
    check_below("several right sides",
                relative_distance(solutions[0], solution) +
                  solutions[1].l2_norm() +
                  relative_distance(solutions[2],
                                    problem.solve_directly(rhs[2])) +
                  reports[1].iterations,
                1e-9);
  }


  void
  extreme_cells(const std::string &name,
                const unsigned int p,
                const double kh,
                const double aspect,
                const double most_error)
  {
    Problem<2> problem;
    problem.box({6, 6}, {1, 1 / aspect}).assemble(p, 6 * kh);
    const double error =
      problem.error(plane_wave<2>(6 * kh, -problem.fe->directions()[1]),
                    problem.boxes(3),
                    1e-11);
    check_below(name + ", error", error, most_error);
    check_within(name + ", lambda_min", problem.report.lambda_min, 0.99, 2);
    check_below(name + ", iterations", problem.report.iterations, 25);
  }


  TEST_CASE(high_contrast)
  {
    Problem<2> problem;
    problem.unit_box(12).assemble(
      11, Medium<2>([](const auto &cell) {
        const Point<2> x = 6 * cell->center();
        return Material{(static_cast<int>(x[0]) + static_cast<int>(x[1])) % 2 ==
                            0 ?
                          1e4 / 340 :
                          1e4 / 5000};
      }));
    check_against_direct("speeds 340 and 5000", problem, problem.boxes(4));
  }


  /** A layered medium in these units of length, at the probes. */
  std::vector<Complex>
  layered_field(const MPI_Comm communicator,
                const unsigned int n_cells,
                const double unit,
                const bool renumber = false)
  {
    Problem<2> problem(communicator);
    problem.box({n_cells, n_cells}, {unit, unit})
      .assemble(10, Medium<2>([=](const auto &cell) {
                  return Material{(cell->center()[1] < 0.37 * unit ? 9 : 5) /
                                  unit};
                }));
    if (renumber)
      {
        problem.preconditioner.initialize(problem.system->matrix(),
                                          problem.boxes(3));
        const IndexSet owned = problem.dofs.locally_owned_dofs();
        std::vector<types::global_dof_index> numbers(owned.begin(),
                                                     owned.end());
        std::shuffle(numbers.begin(), numbers.end(), std::mt19937(1));
        problem.dofs.renumber_dofs(numbers);
        problem.system.emplace(problem.dofs);
      }

    const Excitation<2> excitation =
      from_boundary(plane_wave<2>(7 / unit, oblique<2>()));
    std::vector<Point<2>> points = probes;
    for (Point<2> &point : points)
      point *= unit;
    const WaveField<2> direct(*problem.system,
                              excitation,
                              problem.solve_directly(
                                problem.system->rhs(excitation)));
    std::vector<Complex> values =
      problem.field(excitation, problem.boxes(2)).point_values(points);
    values.push_back(direct.point_values(points).front());
    return values;
  }


  TEST_CASE(independence_of_ranks_units_and_numbering)
  {
    const std::vector<Complex> on_one_rank = layered_field(MPI_COMM_SELF, 8, 1);
    const auto compare = [&](const std::string &name,
                             const std::vector<Complex> &values) {
      check_below(name, total_difference(values, on_one_rank), 1e-9);
    };
    compare("all ranks against one", layered_field(MPI_COMM_WORLD, 8, 1));
    compare("metres against kilometres",
            layered_field(MPI_COMM_WORLD, 8, 1000));
    compare("renumbered and initialized twice",
            layered_field(MPI_COMM_WORLD, 8, 1, true));
    check_below("one cell",
                total_difference(layered_field(MPI_COMM_WORLD, 1, 1),
                                 layered_field(MPI_COMM_SELF, 1, 1)),
                1e-10);

    MPI_Comm half = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD,
                   Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) % 2,
                   0,
                   &half);
    compare("sub-communicators", layered_field(half, 8, 1));
    MPI_Comm_free(&half);
  }


  TEST_CASE(collective_errors)
  {
    Problem<2> problem;
    problem.unit_box(8);
    const auto is_odd_cell = [](const auto &cell) {
      return cell->center().distance({1, 1}) < 0.1;
    };
    check_throws("a bad material on one rank", "(0.9375 0.9375)", [&] {
      problem.assemble(5, Medium<2>([&](const auto &cell) {
                         return Material{is_odd_cell(cell) ? -1 : 3};
                       }));
    });

    problem.assemble(5, 3);
    Excitation<2> excitation;
    excitation.boundary_data = [](const BoundaryPoint<2> &at) {
      return at.position.norm() > 1.35 ? std::nan("") : 1;
    };
    check_throws("bad data on one rank", "not finite", [&] {
      problem.system->rhs(excitation);
    });

    FaceBlockMatrix singular(problem.dofs);
    std::vector<types::global_dof_index> indices(problem.fe->n_dofs_per_cell());
    for (const auto &cell : problem.dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(indices);
          FullMatrix<double> term = IdentityMatrix(indices.size());
          singular.add(indices, term *= is_odd_cell(cell) ? 0 : 1);
        }
    singular.compress();
    check_throws<SolverFailure>(
      "a failed factorization on one rank",
      "Otherwise use fewer directions",
      [&] { problem.preconditioner.initialize(singular, problem.boxes(2)); });
    check_throws("use after a failure", "initialize() first", [&] {
      problem.preconditioner.statistics();
    });

    const double error =
      problem
        .field(from_boundary(plane_wave<2>(4, oblique<2>())), problem.boxes(2))
        .relative_l2_error(plane_wave<2>(3, oblique<2>()));
    check_within("data for another wave number", error, 0.2, 3);
  }


  TEST_CASE(extreme_cells)
  {
    extreme_cells("25 directions at kh = 0.01", 25, 0.01, 1, 1e-7);
    extreme_cells("71 directions at kh = 42", 71, 42, 1, 1e-8);
    extreme_cells("3 directions", 3, 0.5, 1, 1e-9);
    extreme_cells("cells 20 times as long as wide", 15, 3, 20, 1e-8);
    extreme_cells("24 directions at kh = 0.01", 24, 0.01, 1, 1e-7);
    extreme_cells("72 directions at kh = 42", 72, 42, 1, 1e-8);
  }


  TEST_CASE(real_arithmetic)
  {
    // A real product has a quarter of the operations. An open side is complex.
    const BoundaryCondition hard{BoundaryCondition::sound_hard};
    const BoundaryCondition soft{BoundaryCondition::sound_soft};
    real_arithmetic("cavity",
                    {{0, hard}, {1, soft}, {2, hard}, {3, soft}},
                    0.26);
    real_arithmetic("one open side", {{1, soft}, {2, hard}, {3, soft}}, 0.7);
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
