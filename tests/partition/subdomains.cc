// SPDX-License-Identifier: LGPL-2.1-or-later

// Subdomains are balanced, and the same on any number of ranks.

#include <numeric>

#include "cases.h"
#include "problem.h"
#include "solvers/partition/block_graph.h"

using namespace dealpw;
using namespace dealpw::tests;

namespace
{
  struct Summary
  {
    std::vector<double> sizes;
    double checksum = 0;
    std::size_t n_constraints = 0;
  };


  template <typename Make>
  Summary
  summarize(const MPI_Comm communicator,
            const bool is_lattice,
            const Make &make)
  {
    Problem<2> problem(communicator);
    problem.box({22, 14}, {2, 1});
    if (!is_lattice)
      problem.distort(1, 0.01).refine_where(
        [](const auto &x) { return x.norm() < 0.3; });
    problem.assemble(5, 12);
    const Subdomains subdomains = make(problem.dofs);

    Summary summary{std::vector<double>(subdomains.size())};
    for (const auto &cell : problem.mesh.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const unsigned int part =
            subdomains.parts()[cell->active_cell_index()];
          ++summary.sizes.at(part);
          summary.checksum += part * std::floor(1e6 * noise(1, cell->center()));
        }
    dealpw::internal::reduce(communicator, MPI_SUM, summary.sizes);
    summary.checksum = Utilities::MPI::sum(summary.checksum, communicator);

    BDDCSettings settings;
    settings.levels = 3;
    problem.preconditioner.initialize(problem.system->matrix(),
                                      subdomains,
                                      settings);
    for (const auto &level : problem.preconditioner.statistics().levels)
      summary.n_constraints += level.edge_primal;
    return summary;
  }


  void
  check_balance(const std::string &name,
                const std::vector<double> &sizes,
                const double most)
  {
    const auto [smallest, largest] =
      std::minmax_element(sizes.begin(), sizes.end());
    check_within(name + ", balance", *largest / *smallest, 1, most);
  }


  template <typename Make>
  void
  check_partition(const std::string &name,
                  const bool is_lattice,
                  const std::size_t least_parts,
                  const Make &make)
  {
    const Summary spread = summarize(MPI_COMM_WORLD, is_lattice, make);
    const Summary serial = summarize(MPI_COMM_SELF, is_lattice, make);
    check(name + ", as on one rank",
          spread.checksum == serial.checksum &&
            spread.n_constraints == serial.n_constraints &&
            spread.sizes.size() >= least_parts);
    check_balance(name, spread.sizes, 1.5);
  }


  /** A grid whose rows are dealt to the ranks in turn, in pieces far below the
   * usual limit. */
  std::vector<double>
  parts_in_pieces(const MPI_Comm communicator)
  {
    using namespace dealpw::internal;
    constexpr unsigned int n = 30;
    const unsigned int ranks = n_ranks(communicator);
    const auto block = [&](const unsigned int x, const unsigned int y) {
      return Block{y % ranks, y / ranks * n + x, 1};
    };

    BlockGraph graph;
    graph.communicator = communicator;
    graph.n_global_blocks = n * n;
    for (unsigned int y = this_rank(communicator); y < n; y += ranks)
      for (unsigned int x = 0; x < n; ++x)
        {
          graph.positions.push_back({{1. * x, 1. * y, 0}});
          graph.blocks.push_back(block(x, y));
        }
    for (const Position &center : graph.positions)
      {
        graph.neighbors.emplace_back();
        for (const auto &[dx, dy] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}})
          if (const double x = center[0] + dx, y = center[1] + dy;
              std::min(x, y) >= 0 && std::max(x, y) < n)
            {
              graph.neighbors.back().push_back(graph.blocks.size());
              graph.blocks.push_back(block(x, y));
            }
      }

    const std::vector<unsigned int> parts = partition_blocks(graph, 13, 150);
    std::vector<double> all(n * n);
    for (std::size_t i = 0; i < parts.size(); ++i)
      all[graph.positions[i][0] + n * graph.positions[i][1]] = parts[i];
    reduce(communicator, MPI_SUM, all);
    return all;
  }


  TEST_CASE(automatic)
  {
    check_partition("automatic boxes", true, 4, [](const auto &dofs) {
      return make_subdomains(dofs);
    });
    check_partition("automatic, unstructured", false, 4, [](const auto &dofs) {
      return make_subdomains(dofs);
    });
  }


  TEST_CASE(given_count)
  {
    check_partition("METIS", false, 17, [](const auto &dofs) {
      return make_subdomains(dofs, 17);
    });
    check_partition("more parts than cells",
                    true,
                    22 * 14,
                    [](const auto &dofs) {
                      return make_subdomains(dofs, 1000);
                    });
    check_partition("boxes", true, 8, [](const auto &dofs) {
      return make_box_subdomains<2>(dofs, {{4, 2}});
    });
  }


  TEST_CASE(large_graph_in_pieces)
  {
    const std::vector<double> parts = parts_in_pieces(MPI_COMM_WORLD);
    check("in pieces, as on one rank", parts == parts_in_pieces(MPI_COMM_SELF));
    std::vector<double> sizes(13);
    for (const double part : parts)
      ++sizes.at(part);
    check_balance("in pieces", sizes, 1.1);
  }
} // namespace


int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
