// SPDX-License-Identifier: LGPL-2.1-or-later

// Seeded meshes, media and partitions: symmetry, positivity, the spectral bound
// of Peng, Wang and Shu (Theorem 4.1), and agreement with the direct solver.

#include <deal.II/lac/lapack_full_matrix.h>

#include <set>

#include "cases.h"
#include "problem.h"
#include "solvers/partition/decomposition.h"
#include "solvers/system/matrix_data.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  /** Multiplication by i. */
  VectorType
  rotated(VectorType x)
  {
    for (auto *pair = x.begin(); pair != x.end(); pair += 2)
      pair[0] = -std::exchange(pair[1], pair[0]);
    return x;
  }


  /** ⟨Mx, y⟩ = ⟨x, My⟩ in its real and imaginary parts, and ⟨Mx, x⟩ > 0. */
  template <typename Map>
  void
  check_hermitian(const std::string &name,
                  const Map &map,
                  const VectorType &x,
                  const VectorType &y)
  {
    VectorType mx = x;
    VectorType my = y;
    map.vmult(mx, x);
    map.vmult(my, y);
    const double defect =
      std::hypot(mx * y - x * my, mx * rotated(y) - x * rotated(my));
    check_below(name + " is Hermitian and positive",
                defect / std::sqrt(mx * x) / std::sqrt(my * y),
                1e-10);
  }


  /**
   * C of the theorem: the most edges of one subdomain. An edge is a pair of
   * subdomains that are the only owners of some block.
   */
  double
  most_edges_of_a_subdomain(const FaceBlockMatrix &matrix,
                            const Subdomains &subdomains)
  {
    using dealpw::internal::Block;
    struct Ownership
    {
      Block block;
      unsigned int subdomain = 0;
    };
    std::vector<Ownership> local;
    for (const auto &share : subdomains.data().share_out(matrix.data().terms))
      for (const Block &block : share.term.blocks)
        local.push_back({block, share.subdomain});
    std::map<Block, std::set<unsigned int>> owners;
    for (const auto &[block, subdomain] :
         dealpw::internal::concatenate(MPI_COMM_WORLD, local))
      owners[block].insert(subdomain);

    std::set<std::set<unsigned int>> edges;
    std::vector<double> n_edges(subdomains.size());
    for (const auto &[block, pair] : owners)
      if (pair.size() == 2 && edges.insert(pair).second)
        for (const unsigned int subdomain : pair)
          ++n_edges[subdomain];
    return *std::max_element(n_edges.begin(), n_edges.end());
  }


  /** After k steps, CG's error is at most 2((√κ - 1)/(√κ + 1))ᵏ. */
  double
  most_cg_steps(const double condition, const double tolerance)
  {
    const double root = std::sqrt(condition);
    return std::ceil(std::log(2 / tolerance) /
                     std::log((root + 1) / (root - 1)));
  }


  template <int dim>
  void
  check_convergence(const std::string &name,
                    const Problem<dim> &problem,
                    const Subdomains &subdomains,
                    const double tolerance)
  {
    // The documented default, for subdomains that are n cells across.
    const double n =
      std::pow(1. * problem.mesh.n_global_active_cells() / subdomains.size(),
               1. / dim);
    const double threshold =
      (dim == 2 ? 1 : 4) * (1 + std::log(std::max(n, 2.)));
    const SolveReport &report = problem.report;
    const std::size_t n_split_levels =
      problem.preconditioner.statistics().levels.size();

    check_within(name + ", least Ritz value", report.lambda_min, 0.999, 1.1);
    if (dim == 2 && n_split_levels == 1)
      {
        const double c =
          most_edges_of_a_subdomain(problem.system->matrix(), subdomains);
        check_below(name + ", the theorem's bound",
                    report.lambda_max,
                    2 * c * c * threshold);
      }

    // The theorem lets the jumps on all edges of a subdomain add up, and says
    // nothing of 3D or of more levels. Each edge alone is bounded by Θ, and the
    // paper measures λ_max < Θ (2.66 for Θ = 3.20 in its Table 5). So require
    // that here too, with a margin of a quarter for each level.
    const double bound = threshold * std::pow(1.25, n_split_levels);
    check_below(name + ", greatest Ritz value", report.lambda_max, bound);
    check_below(name + ", iterations",
                report.iterations,
                most_cg_steps(bound, tolerance));
  }


  template <int dim>
  void
  random_problem(const unsigned int seed)
  {
    std::mt19937 generator(seed);
    const auto pick = [&](const unsigned int least,
                          const unsigned int most) -> unsigned int {
      return least + generator() % (most - least + 1);
    };
    const unsigned int n = dim == 2 ? pick(5, 11) : 4;
    const unsigned int p = dim == 2 ? pick(3, 14) : pick(4, 10);
    const double kh = 0.02 * pick(1, 150);
    const double absorption = 0.1 * pick(0, 1);

    Problem<dim> problem;
    problem.unit_box(n).distort(seed, 0.2 / n).refine_where([&](const auto &x) {
      return noise(seed, x) < 0.3 / dim / dim;
    });
    problem.assemble(
      p,
      Medium<dim>([=](const auto &cell) {
        const double k = n * kh * (0.3 + noise(seed + 1, cell->center()));
        return Material{{k, -absorption * k},
                        std::pow(10, noise(seed + 2, cell->center()))};
      }),
      {{0, {static_cast<BoundaryCondition::Kind>(pick(0, 3))}}});

    const unsigned int n_parts = pick(2, 20);
    const Subdomains subdomains =
      seed % 4 == 0 ? problem.parts([&](const auto &x) {
        return 2 * x[0] + 0.3 * n_parts * noise(seed + 3, x);
      }) :
                      make_subdomains(problem.dofs, n_parts);
    BDDCSettings settings;
    settings.scaling =
      pick(0, 2) == 0 ? Scaling::multiplicity : Scaling::deluxe;
    settings.levels = pick(2, 4);

    const std::string name =
      std::to_string(dim) + "D seed " + std::to_string(seed);
    const VectorType x = problem.random_vector(1);
    const VectorType y = problem.random_vector(2);
    constexpr double tolerance = 1e-11;
    const VectorType solution =
      problem.solve(x, subdomains, tolerance, settings);
    check_hermitian(name + ", the matrix", problem.system->matrix(), x, y);
    check_hermitian(name + ", the preconditioner",
                    problem.preconditioner,
                    x,
                    y);
    check_below(name + ", field",
                relative_distance(solution, problem.solve_directly(x)),
                1e-8);
    check_convergence(name, problem, subdomains, tolerance);
  }


  /** All eigenvalues of MA, from LAPACK on dense copies. */
  void
  full_spectrum(const Scaling scaling, const double threshold)
  {
    Problem<2> problem(MPI_COMM_SELF);
    problem.unit_box(8).assemble(4, Medium<2>([](const auto &cell) {
                                   return Material{
                                     3 + 6 * noise(1, cell->center())};
                                 }));
    BDDCSettings settings;
    settings.scaling = scaling;
    settings.threshold = threshold;
    problem.solve(problem.random_vector(1), problem.boxes(3), 1e-8, settings);

    const unsigned int n = problem.dofs.n_dofs();
    LAPACKFullMatrix<double> matrix(n);
    LAPACKFullMatrix<double> preconditioner(n);
    Vector<double> image(n);
    for (unsigned int j = 0; j < n; ++j)
      {
        Vector<double> unit(n);
        unit[j] = 1;
        problem.system->matrix().vmult(image, unit);
        for (unsigned int i = 0; i < n; ++i)
          matrix(i, j) = image[i];
        problem.preconditioner.vmult(image, unit);
        for (unsigned int i = 0; i < n; ++i)
          preconditioner(i, j) = image[i];
      }
    std::vector<Vector<double>> no_vectors;
    preconditioner.compute_generalized_eigenvalues_symmetric(matrix,
                                                             no_vectors,
                                                             2);

    constexpr double most_edges = 4;
    const std::string name =
      std::string(scaling == Scaling::deluxe ? "deluxe" : "multiplicity") +
      " at threshold " + std::to_string(static_cast<int>(threshold));
    const double largest = preconditioner.eigenvalue(n - 1).real();
    check_within(name + ", least eigenvalue",
                 preconditioner.eigenvalue(0).real(),
                 1 - 1e-8,
                 1 + 1e-8);
    check_within(name + ", greatest eigenvalue",
                 largest,
                 1 - 1e-8,
                 2 * most_edges * most_edges * threshold);
    check_within(name + ", greatest Ritz value",
                 problem.report.lambda_max,
                 0.97 * largest,
                 largest + 1e-8);
    if (threshold == 1)
      check_below(name + ", iterations", problem.report.iterations, 2);
  }


  TEST_CASE(cube)
  {
    Problem<3> problem;
    problem.unit_box(6).assemble(49, 12);
    check_below("cube, error",
                problem.error(plane_wave<3>(12, oblique<3>()),
                              problem.boxes(2),
                              1e-8),
                1e-4);
    check_below("cube, iterations", problem.report.iterations, 25);
  }


  TEST_CASE(random_problems_in_2d)
  {
    for (unsigned int seed = 1; seed <= 12; ++seed)
      random_problem<2>(seed);
  }


  TEST_CASE(random_problems_in_3d)
  {
    for (unsigned int seed = 1; seed <= 4; ++seed)
      random_problem<3>(seed);
  }


  TEST_CASE(full_spectrum)
  {
    for (const Scaling scaling : {Scaling::deluxe, Scaling::multiplicity})
      for (const double threshold : {1, 10})
        full_spectrum(scaling, threshold);
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 2);
  return run_cases(argc, argv);
}
