// SPDX-License-Identifier: LGPL-2.1-or-later

// The symmetric directions against waves in closed form, and CG with diagonal
// blocks against the direct solver.

#include <deal.II/lac/solver_cg.h>

#include <dealpw/precondition_diagonal_blocks.h>

#include "base/text.h"
#include "cases.h"
#include "problem.h"

using namespace dealpw;
using namespace dealpw::tests;
using dealpw::internal::join;

namespace
{
  template <int dim>
  void
  assemble_symmetric(Problem<dim> &problem,
                     const unsigned int directions,
                     const Complex wave_number)
  {
    problem.assemble(directions,
                     Medium<dim>(Material{wave_number}),
                     {},
                     DirectionSet::symmetric);
  }


  template <int dim>
  double
  error_with_blocks(Problem<dim> &problem,
                    const Wave<dim> &wave,
                    const double tolerance)
  {
    PreconditionDiagonalBlocks blocks;
    blocks.initialize(problem.system->matrix());
    VectorType u;
    problem.report =
      blocks.solve(u, problem.system->rhs(from_boundary(wave)), tolerance);
    return WaveField<dim>(*problem.system, from_boundary(wave), u)
      .relative_l2_error(wave);
  }


  /** The least wave numbers take the series, and the others the products. */
  template <int dim>
  void
  check_span(const unsigned int directions,
             const std::vector<Complex> &wave_numbers)
  {
    unsigned int seed = 0;
    for (const Complex k : wave_numbers)
      for (const double distortion : {0., 0.1})
        {
          Problem<dim> problem;
          assemble_symmetric(problem.unit_box(2).distort(++seed, distortion),
                             directions,
                             k);
          const Wave<dim> wave =
            plane_wave<dim>(k,
                            problem.fe->directions()[seed * 17 % directions]);
          check_below(join(dim, "D, κ = ", k, ", distortion ", distortion),
                      error_with_blocks(problem, wave, 1e-9),
                      1e-8);
        }
  }


  /** A random mesh, medium, walls and source, and its right sides. */
  template <int dim>
  std::vector<VectorType>
  make_scene(Problem<dim> &problem, const unsigned int seed)
  {
    const auto draw = [seed](const unsigned int which) {
      return noise(seed, Point<1>(which));
    };
    const unsigned int n = dim == 2 ? 5 : 3;
    const bool has_layer = seed % 3 == 0;
    problem.unit_box(n).distort(seed, seed % 3 == 1 ? 0.2 / n : 0);
    if (seed % 2 == 1)
      problem.refine_where([&](const Point<dim> &center) {
        return noise(seed, center) < 0.4 / dim;
      });

    std::optional<AbsorbingLayer<dim>> layer;
    if (has_layer)
      {
        Point<dim> upper = GeometryInfo<dim>::unit_cell_vertex((1 << dim) - 1);
        upper[0] -= 1. / n;
        layer = {BoundingBox<dim>({Point<dim>(), upper})};
      }
    const double k = (dim == 2 ? 20 : 5) * (1 + draw(0));
    const Medium<dim> medium(
      [=](const auto &cell) {
        return cell->center()[1] < 0.35 ?
                 Material{k} :
                 Material{k * Complex(0.7, seed % 4 == 0 ? -0.02 : 0),
                          1 + 9 * draw(1)};
      },
      layer);
    const bool is_symmetric = seed % 4 != 1;
    problem.assemble(dim == 2 ? (is_symmetric ? 32 : 21 + seed % 8 / 4) : 24,
                     medium,
                     {{0, {BoundaryCondition::sound_hard}},
                      {2, {BoundaryCondition::sound_soft}},
                      {3, {BoundaryCondition::impedance, 0.3 * draw(2)}}},
                     is_symmetric ? DirectionSet::symmetric :
                                    DirectionSet::spread);

    std::vector<VectorType> rhs{problem.system->rhs(from_boundary(
                                  plane_wave<dim>(k, oblique<dim>()))),
                                problem.random_vector(seed),
                                problem.random_vector(seed)};
    rhs[1] *= 1e-30;
    rhs[2] = 0;
    return rhs;
  }


  template <int dim>
  void
  check_against_direct_solver(const unsigned int seed)
  {
    Problem<dim> problem;
    const std::vector<VectorType> rhs = make_scene(problem, seed);
    const DirectSolver direct(problem.system->matrix());
    std::vector<VectorType> expected(2);
    for (std::size_t j = 0; j < expected.size(); ++j)
      direct.solve(expected[j], rhs[j]);

    PreconditionDiagonalBlocks blocks;
    blocks.initialize(problem.system->matrix());
    std::vector<VectorType> solutions;

    // Each solve starts from the one before. The last is in double precision.
    for (const double tolerance : {1e-2, 1e-5, 1e-9})
      {
        const auto reports = blocks.solve(solutions, rhs, tolerance);
        for (std::size_t j = 0; j < expected.size(); ++j)
          {
            const std::string name = join(dim,
                                          "D, seed ",
                                          seed,
                                          ", tolerance ",
                                          tolerance,
                                          ", right side ",
                                          j);
            check_below(name + ", bound",
                        reports[j].iteration_error,
                        1.5 * tolerance);

            // The bound is in the norm of the blocks, which weighs small cells
            // less.
            check_below(name + ", error",
                        relative_distance(solutions[j], expected[j]),
                        2 * reports[j].iteration_error + 1e-11);
          }
        check("no right side, no solution", solutions[2].l2_norm() == 0);
      }
  }
} // namespace


TEST_CASE(symmetric_directions_span_their_waves)
{
  check_span<2>(28, {0.01, 3, {3, -1}, 30, {30, -3}});
  check_span<3>(48, {0.01, {0.4, -0.2}, 7, {7, -1}});
}


TEST_CASE(large_cells_carry_any_wave)
{
  Problem<2> square;
  assemble_symmetric(square.unit_box(3), 200, 370);
  check_below("59 wavelengths on 3 x 3 cells",
              error_with_blocks(square, plane_wave<2>(370, oblique<2>()), 1e-8),
              1e-7);

  Problem<3> cube;
  assemble_symmetric(cube.unit_box(2), 224, 20);
  check_below("3 wavelengths on 2 x 2 x 2 cells",
              error_with_blocks(cube, plane_wave<3>(20, oblique<3>()), 1e-5),
              2e-4);
}


TEST_CASE(thin_cells_are_solved)
{
  // Most combinations of the waves vanish to rounding on these cells.
  Problem<2> strip;
  assemble_symmetric(strip.box({3, 2}, {1, 0.01}), 120, 180);
  check_below("2D",
              error_with_blocks(strip, plane_wave<2>(180, oblique<2>()), 1e-8),
              1e-7);

  Problem<3> plate;
  assemble_symmetric(plate.box({2, 2, 2}, {1, 1, 0.02}), 168, 18);
  check_below("3D",
              error_with_blocks(plate, plane_wave<3>(18, oblique<3>()), 1e-6),
              1e-4);
}


TEST_CASE(the_error_is_within_its_bound)
{
  for (unsigned int seed = 0; seed < 8; ++seed)
    check_against_direct_solver<2>(seed);
  for (const unsigned int seed : {1, 6})
    check_against_direct_solver<3>(seed);
}


TEST_CASE(steps_follow_the_cells_across)
{
  const auto steps = [](const unsigned int cells,
                        const unsigned int directions,
                        const double phase) {
    Problem<2> problem;
    assemble_symmetric(problem.unit_box(cells), directions, cells * phase);
    error_with_blocks(problem,
                      plane_wave<2>(cells * phase, oblique<2>()),
                      1e-6);
    return static_cast<double>(problem.report.iterations);
  };
  const double usual = steps(6, 40, 15);
  check_within("cells of four times the phase",
               steps(6, 112, 60) / usual,
               0.7,
               1.3);
  check_within("twice the cells across", steps(12, 40, 15) / usual, 1.5, 2.3);
}


TEST_CASE(solver_cg_takes_the_blocks)
{
  Problem<2> problem;
  const VectorType rhs = make_scene(problem, 5)[0];
  PreconditionDiagonalBlocks blocks;
  blocks.initialize(problem.system->matrix());
  VectorType u(rhs);
  SolverControl control(2000, 1e-12 * rhs.l2_norm());
  SolverCG<VectorType>(control).solve(problem.system->matrix(), u, rhs, blocks);
  check_below("the solution",
              relative_distance(u, problem.solve_directly(rhs)),
              1e-8);

  // A single cell's block is the whole matrix.
  Problem<2> single;
  assemble_symmetric(single.unit_box(1), 40, 15);
  const VectorType x = single.random_vector(1);
  VectorType product(x);
  single.system->matrix().vmult(product, x);
  blocks.initialize(single.system->matrix());
  u.reinit(x);
  blocks.vmult(u, product);
  check_below("vmult() on one cell", relative_distance(u, x), 1e-12);
  u = 0;
  blocks.solve(u, product);
  check_below("solve() on one cell", relative_distance(u, x), 1e-8);
}


TEST_CASE(failures_are_named)
{
  check_throws("a count that is not symmetric", "48, 80", [] {
    FE_PlaneWave<3>(64, Medium<3>(Material{1}), DirectionSet::symmetric);
  });

  Problem<2> problem;
  const VectorType rhs = make_scene(problem, 2)[0];
  VectorType u;
  PreconditionDiagonalBlocks blocks;
  check_throws("no matrix", "initialize()", [&] { blocks.solve(u, rhs); });

  unsigned int last_seen = 0;
  blocks.initialize(problem.system->matrix(),
                    {[&](const auto &now) { last_seen = now.iterations; }, {}});
  check_throws<SolverFailure>("too few steps", "after 20 iterations", [&] {
    blocks.solve(u, rhs, 1e-8, 20);
  });
  check_within("the progress", last_seen, 10, 20);
  check_throws<SolverFailure>("a tolerance below rounding", "Rounding", [&] {
    blocks.solve(u, rhs, 1e-18);
  });
}


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 2);
  return run_cases(argc, argv);
}
