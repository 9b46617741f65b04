// SPDX-License-Identifier: LGPL-2.1-or-later

// The library's matrix against the form as the paper writes it, and waves that
// the space contains, on meshes with hanging faces in any orientation.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include "cases.h"
#include "problem.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  /** One term of the paper's form, in real arithmetic and with a much finer
   * quadrature. */
  FullMatrix<double>
  papers_term(const FEInterfaceValues<2> &values,
              const double h,
              const double k)
  {
    const unsigned int n = values.n_current_interface_dofs();
    FullMatrix<double> term(n, n);
    std::vector<std::array<Complex, 2>> jumps(n);
    for (unsigned int q = 0; q < values.n_quadrature_points; ++q)
      {
        const Tensor<1, 2> normal = values.get_normal_vectors()[q];
        for (unsigned int i = 0; i < n; ++i)
          {
            const Complex u(values.jump_in_shape_values(i, q, 0),
                            values.jump_in_shape_values(i, q, 1));
            const Complex flux(values.jump_in_shape_gradients(i, q, 0) * normal,
                               values.jump_in_shape_gradients(i, q, 1) *
                                 normal);
            jumps[i] = {
              {values.at_boundary() ? 0. : u,
               values.at_boundary() ? flux + Complex(0, k) * u : flux}};
          }
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int j = 0; j < n; ++j)
            term(i, j) +=
              values.JxW(q) *
              std::real((1 / h + k) * jumps[i][0] * std::conj(jumps[j][0]) +
                        (1 / (h * k * k) + 1 / k) * jumps[i][1] *
                          std::conj(jumps[j][1]));
      }
    return term;
  }


  /** From the coarser side of a hanging face, where the library takes the finer
   * one. */
  FaceBlockMatrix
  papers_matrix(const Problem<2> &problem)
  {
    const auto k = [&](const auto &cell) {
      return problem.fe->medium().material(cell).wave_number.real();
    };
    const auto h = [](const auto &cell) {
      return std::max({cell->line(0)->measure(),
                       cell->line(1)->measure(),
                       cell->line(2)->measure(),
                       cell->line(3)->measure()});
    };
    constexpr unsigned int whole = numbers::invalid_unsigned_int;
    FEInterfaceValues<2> values(*problem.fe,
                                QGauss<1>(16),
                                update_values | update_gradients |
                                  update_normal_vectors | update_JxW_values);
    FaceBlockMatrix matrix(problem.dofs);
    for (const auto &cell : problem.dofs.active_cell_iterators())
      for (unsigned int f = 0; f < 4 && cell->is_locally_owned(); ++f)
        {
          const auto add = [&](const auto &other, const unsigned int subface) {
            values.reinit(
              cell, f, subface, other, cell->neighbor_of_neighbor(f), whole);
            matrix.add(values.get_interface_dof_indices(),
                       papers_term(values,
                                   std::min(h(cell), h(other)),
                                   (k(cell) + k(other)) / 2));
          };
          if (cell->at_boundary(f))
            {
              values.reinit(cell, f);
              matrix.add(values.get_interface_dof_indices(),
                         papers_term(values, h(cell), k(cell)));
            }
          else if (cell->face(f)->has_children())
            for (const unsigned int subface : {0, 1})
              add(cell->neighbor_child_on_subface(f, subface), subface);
          else if (!cell->neighbor_is_coarser(f) &&
                   cell->id() < cell->neighbor(f)->id())
            add(cell->neighbor(f), whole);
        }
    matrix.compress();
    return matrix;
  }


  template <typename Matrix>
  VectorType
  times(const Matrix &matrix, const VectorType &x)
  {
    VectorType y = x;
    matrix.vmult(y, x);
    return y;
  }


  void
  compare_with_paper(const std::string &name, Problem<2> &problem)
  {
    const VectorType x = problem.random_vector(1);
    const FaceBlockMatrix own = papers_matrix(problem);
    check_below(name + ", the paper's form",
                relative_distance(times(problem.system->matrix(), x),
                                  times(own, x)),
                1e-6);

    // No reuse at all on one side: neither of faces, nor of subdomains.
    BDDCSettings settings;
    settings.reuse = false;
    PreconditionAdaptiveBDDC plain;
    plain.initialize(own, problem.boxes(4), settings);
    problem.preconditioner.initialize(problem.system->matrix(),
                                      problem.boxes(4));
    check_below(name + ", preconditioner without reuse",
                relative_distance(times(problem.preconditioner, x),
                                  times(plain, x)),
                1e-5);
    check(name + ", the same constraints",
          plain.statistics().levels[0].edge_primal ==
              problem.preconditioner.statistics().levels[0].edge_primal &&
            plain.statistics().levels[0].distinct_subdomains == 16);
  }


  TEST_CASE(reuse)
  {
    // The odd cell differs by so little that it keeps the basis of the others.
    std::vector<std::size_t> n_distinct;
    for (const double change : {0., 1e-4})
      {
        Problem<2> problem;
        problem.box({16, 16}, {1.3, 1})
          .assemble(7, Medium<2>([=](const auto &cell) {
                      return Material{cell->center().distance({0.45, 0.4}) <
                                          0.03 ?
                                        12 + 12 * change :
                                        12};
                    }));
        compare_with_paper(change == 0 ? "uniform" : "one cell differs",
                           problem);
        n_distinct.push_back(
          problem.preconditioner.statistics().levels[0].distinct_subdomains);
      }
    // With more ranks, each finds its own kinds.
    check("nine kinds of subdomain, then ten",
          Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 1 ?
            n_distinct == std::vector<std::size_t>{9, 10} :
            n_distinct[0] < 16 && n_distinct[0] <= n_distinct[1]);
  }


  /** Distorted cells, hanging faces, and another wave number in each cell. */
  void
  make_rough(Problem<2> &problem)
  {
    problem.unit_box(8).distort(1, 0.03).refine_where(
      [](const auto &x) { return noise(2, x) < 0.3; });
    problem.assemble(8, Medium<2>([](const auto &cell) {
                       return Material{5 + 8 * noise(3, cell->center())};
                     }));
  }


  TEST_CASE(trilinos)
  {
    Problem<2> problem;
    make_rough(problem);
    problem.preconditioner.initialize(problem.system->matrix(),
                                      problem.boxes(4));
    const FaceBlockMatrix &matrix = problem.system->matrix();
    const VectorType x = problem.random_vector(2);
    TrilinosWrappers::SparseMatrix copy;
    matrix.copy_to(copy);
    check_below("Trilinos copy",
                relative_distance(times(copy, x), times(matrix, x)),
                1e-13);

    TrilinosWrappers::MPI::Vector exact(problem.dofs.locally_owned_dofs(),
                                        MPI_COMM_WORLD);
    std::copy(x.begin(), x.end(), exact.begin());
    TrilinosWrappers::MPI::Vector rhs = exact;
    TrilinosWrappers::MPI::Vector solution = exact;
    matrix.vmult(rhs, exact);
    solution = 0;
    SolverControl control(30, 1e-12 * rhs.l2_norm());
    SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(
      copy, solution, rhs, problem.preconditioner);
    solution -= exact;
    check_below("Trilinos vectors", solution.l2_norm() / exact.l2_norm(), 1e-9);
  }


  TEST_CASE(bad_terms)
  {
    Problem<2> problem;
    make_rough(problem);
    const auto add_on_last_rank = [&](const auto &spoil) {
      FaceBlockMatrix matrix = problem.system->matrix();
      std::vector<types::global_dof_index> indices(
        problem.fe->n_dofs_per_cell());
      for (const auto &cell : problem.dofs.active_cell_iterators())
        if (cell->is_locally_owned() &&
            cell->subdomain_id() + 1 ==
              Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD))
          {
            cell->get_dof_indices(indices);
            FullMatrix<double> term = IdentityMatrix(indices.size());
            spoil(indices, term);
            matrix.add(indices, term);
          }
      matrix.compress();
    };
    check_throws("a term on Re u only", "Hermitian", [&] {
      add_on_last_rank([](auto &, auto &term) { term(1, 1) = 0; });
    });
    check_throws("a negative term", "semidefinite", [&] {
      add_on_last_rank([](auto &, auto &term) { term *= -1; });
    });
    check_throws("a repeated index", "whole cells", [&] {
      add_on_last_rank([](auto &indices, auto &) { indices[0] = indices[1]; });
    });
    check_throws("no terms", "singular", [&] {
      FaceBlockMatrix(problem.dofs).compress();
    });
    check_throws("a short vector", "entries on a rank", [&] {
      VectorType empty;
      problem.system->matrix().vmult(empty, problem.random_vector(0));
    });
    check_throws("an unknown boundary id", "id 17", [&] {
      HelmholtzSystem<2>(problem.dofs, {{17, {BoundaryCondition::sound_soft}}});
    });
  }


  template <int dim, typename Mesh>
  void
  check_exact(const std::string &name,
              Problem<dim, Mesh> &problem,
              const unsigned int p,
              const Complex k,
              const BoundaryConditions &conditions = {})
  {
    problem.assemble(p, k, conditions);
    const Wave<dim> wave = plane_wave<dim>(k, -problem.fe->directions()[2]);
    check_below(name + ", a wave of the basis",
                problem.error(wave, make_subdomains(problem.dofs, 3), 1e-13),
                1e-10);
  }


  TEST_CASE(rough_mesh)
  {
    Problem<2> rough;
    make_rough(rough);
    compare_with_paper("rough", rough);
    check_exact("distorted and refined", rough, 12, 20);
    check_exact("walls and absorption",
                rough,
                9,
                {11, -1},
                {{0, {BoundaryCondition::sound_soft}},
                 {1, {BoundaryCondition::sound_hard}},
                 {2, {BoundaryCondition::impedance, {3, 1}}}});
  }


  /** A wave of the basis has no jumps, so its energy is ∮ w |Bu|², which is
   * known in closed form. The exact solution alone says nothing about w. */
  TEST_CASE(weights_of_walls)
  {
    constexpr double k = 5;
    const Complex eta(3, 1);
    Problem<2> problem;
    problem.unit_box(3).assemble(7,
                                 k,
                                 {{0, {BoundaryCondition::sound_soft}},
                                  {1, {BoundaryCondition::sound_hard}},
                                  {2, {BoundaryCondition::impedance, eta}}});
    const Tensor<1, 2> d = problem.fe->directions()[1];
    const VectorType rhs =
      problem.system->rhs(from_boundary(plane_wave<2>(k, -d)));
    const double alpha = 3 + k;
    const double energy =
      alpha * (1 + d[0] * d[0] + std::norm(eta - d[1]) / std::norm(eta) +
               std::pow(1 + d[1], 2));
    check_below("the energy on four kinds of wall",
                std::abs(problem.solve_directly(rhs) * rhs / energy - 1),
                1e-10);
  }


  TEST_CASE(hanging_cell)
  {
    // On two ranks, p4est puts the four children on one and the rest on the
    // other.
    Problem<2> hanging;
    hanging.unit_box(2)
      .refine_where([](const auto &x) { return x.norm() < 0.5; })
      .assemble(9, 4);
    const VectorType x = hanging.random_vector(4);
    check_below("one hanging cell, each subface once",
                relative_distance(times(hanging.system->matrix(), x),
                                  times(papers_matrix(hanging), x)),
                1e-6);
    check_exact("one hanging cell", hanging, 9, 4);
  }


  TEST_CASE(face_orientations_in_3d)
  {
    Problem<3> rotated;
    rotated.unit_box(2).distort(5, 0.08);
    GridTools::rotate(oblique<3>(), 0.7, rotated.mesh);
    rotated.refine_where([](const auto &x) { return x.norm() < 0.6; });
    check_exact("3D, rotated and refined", rotated, 14, 3);

    Problem<3> shell;
    GridGenerator::hyper_shell(shell.mesh, Point<3>(), 0.5, 1, 6);
    shell.mesh.reset_all_manifolds();
    shell.mesh.set_all_manifold_ids(numbers::flat_manifold_id);
    shell.refine_where([](const auto &x) { return x[0] + x[2] > 0.1; });
    check_exact("3D shell, whose faces cannot all be standard", shell, 6, 2);

    // deal.II 9.4 cannot hand all of these meshes to p4est.
    for (const unsigned int orientation : {0, 1, 2, 3, 4, 5, 6, 7})
      for (const bool refine_left : {false, true})
        {
          Problem<3, parallel::shared::Triangulation<3>> twisted;
          GridGenerator::non_standard_orientation_mesh(twisted.mesh,
                                                       orientation & 1,
                                                       orientation & 2,
                                                       orientation & 4,
                                                       false);
          twisted.refine_where(
            [&](const auto &x) { return (x[0] < 1) == refine_left; });
          check_exact("3D, orientation " + std::to_string(orientation),
                      twisted,
                      6,
                      2);
        }
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
