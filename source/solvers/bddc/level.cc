// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <numeric>

#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/bddc/level.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * The columns of one product: enough for gemm to reach its full speed, and
     * few enough to fit into the cache.
     */
    constexpr std::size_t batch_columns = 64;

    template <typename Runs, typename Shared>
    void
    append_to_runs(Runs &runs, const Shared &shared, const std::size_t position)
    {
      if (runs.empty() || runs.back().shared != shared)
        runs.push_back({shared, position, 0});
      ++runs.back().count;
    }
  } // namespace


  Level::Level(SplitMatrix split,
               const LevelSettings &settings,
               PhaseClock &clock,
               std::vector<Share> &coarse_shares)
    : communicator(split.communicator)
  {
    const std::size_t n_home_blocks = split.sort_keys.size();
    const std::vector<unsigned int> ranks = split.ranks;
    std::vector<LocalSubdomain> subdomains =
      make_local_subdomains(std::move(split),
                            settings.vertex_owners,
                            settings.merge_equal_terms);
    SetupTasks tasks =
      plan_setup(communicator, ranks, subdomains, settings.reuse);
    run_setup(communicator, tasks, settings, clock);

    // Give equal subdomains consecutive panels, so that one matrix product
    // serves several of them.
    std::vector<std::tuple<std::size_t, std::size_t, std::size_t>> order;
    for (const std::size_t task : tasks.correction_of)
      order.emplace_back(tasks.corrections[task].schur_task,
                         task,
                         order.size());
    std::sort(order.begin(), order.end());

    // A glob's primal unknowns are one block of the coarse problem, and a
    // subdomain's S_c is one term.
    coarse_shares.clear();
    std::vector<std::vector<Block>> interior_panels;
    std::vector<std::vector<Block>> interface_panels;
    std::vector<std::vector<Block>> coarse_panels;
    for (const auto &[schur_task, correction_task, i] : order)
      {
        const CorrectionTask &task = tasks.corrections[correction_task];
        append_to_runs(substructures,
                       tasks.schur[schur_task].substructure,
                       interior_panels.size());
        append_to_runs(corrections, task.correction, interior_panels.size());

        interior_panels.push_back(std::move(subdomains[i].interior));
        auto &on_interface = interface_panels.emplace_back();
        auto &primal = coarse_panels.emplace_back();
        auto n_constraints = task.n_constraints.begin();
        for (const Glob &glob : subdomains[i].globs)
          {
            on_interface.insert(on_interface.end(),
                                glob.blocks.begin(),
                                glob.blocks.end());
            const unsigned int size =
              glob.is_vertex ? glob.size : *n_constraints++;
            if (size > 0)
              primal.push_back(
                {glob.blocks.front().rank, glob.blocks.front().index, size});
            if (!glob.is_vertex && glob.owners.front() == subdomains[i].number)
              {
                ++level_statistics.edges;
                level_statistics.edge_primal += size;
              }
          }
        if (!primal.empty())
          coarse_shares.push_back(
            {subdomains[i].number, 1, {task.coarse_matrix, primal}});
      }

    interior = BlockExchange(communicator, n_home_blocks, interior_panels);
    interface = BlockExchange(communicator, n_home_blocks, interface_panels);
    coarse = BlockExchange(communicator, n_home_blocks, coarse_panels);
    Layout whole_layout(n_home_blocks + 1);
    std::transform(interior.layout().begin(),
                   interior.layout().end(),
                   interface.layout().begin(),
                   whole_layout.begin(),
                   std::plus<>());
    interior.widen_layout(std::move(whole_layout));

    const auto over_ranks = [&](MPI_Op operation, const std::size_t value) {
      return static_cast<std::size_t>(
        reduced(communicator, operation, static_cast<double>(value)));
    };
    level_statistics.subdomains = over_ranks(MPI_SUM, subdomains.size());
    level_statistics.distinct_subdomains =
      over_ranks(MPI_SUM, tasks.schur.size());
    level_statistics.interface_size =
      over_ranks(MPI_SUM, interface.layout().back());
    level_statistics.edges = over_ranks(MPI_SUM, level_statistics.edges);
    level_statistics.edge_primal =
      over_ranks(MPI_SUM, level_statistics.edge_primal);
    level_statistics.coarse_size = over_ranks(MPI_SUM, coarse.layout().back());
    level_statistics.max_neighbor_ranks =
      over_ranks(MPI_MAX, interface.n_neighbor_ranks());
    level_statistics.max_fetched_values =
      over_ranks(MPI_MAX, interface.n_fetched_values());
  }


  void
  Level::set_coarse_solver(Operator solver)
  {
    coarse_solver = std::move(solver);
  }


  const Layout &
  Level::layout() const
  {
    return interior.layout();
  }


  const Layout &
  Level::coarse_layout() const
  {
    return coarse.layout();
  }


  const BDDCStatistics::Level &
  Level::statistics() const
  {
    return level_statistics;
  }


  template <typename Shared, typename Member, typename... Lists>
  void
  Level::on_subdomains(const std::vector<EqualSubdomains<Shared>> &runs,
                       const Member member,
                       const Lists &...panels)
  {
    const std::size_t k = std::max({panels.second.columns...});
    const std::size_t most = std::max<std::size_t>(1, batch_columns / k);
    std::vector<std::tuple<const Shared *, std::size_t, std::size_t>> batches;
    for (const auto &[shared, first, count] : runs)
      for (std::size_t done = 0; done < count; done += most)
        batches.emplace_back(shared.get(),
                             first + done,
                             std::min(most, count - done));
    parallel_for(batches.size(), [&](const std::size_t i) {
      const auto [shared, first, count] = batches[i];
      (shared->*member)(panels.first.run(panels.second, first, count)...);
    });
  }


  Matrix
  Level::on_interface(const ConstView &whole) const
  {
    Matrix result(interface.layout().back(), whole.columns);
    copy_common_blocks(layout(), whole, interface.layout(), result);
    return result;
  }


  Matrix
  Level::condense(const ConstView &rhs) const
  {
    const Matrix loads = interior.gather(rhs);
    const Matrix reactions = interface.make_panels(rhs.columns);
    on_subdomains(substructures,
                  &Substructure::condense,
                  Panels(interior, loads),
                  Panels(interface, reactions));
    Matrix result = on_interface(rhs);
    interface.scatter_add(reactions, result);
    return result;
  }


  void
  Level::extend(const ConstView &rhs,
                const ConstView &interface_values,
                const View &x) const
  {
    const Matrix inner = interior.gather(rhs);
    const Matrix outer = interface.gather(interface_values);
    on_subdomains(substructures,
                  &Substructure::extend,
                  Panels(interface, outer),
                  Panels(interior, inner));
    set_zero(x);
    interior.scatter_add(inner, x);
    copy_common_blocks(interface.layout(), interface_values, layout(), x);
  }


  Matrix
  Level::apply_schur_complement(const ConstView &x) const
  {
    const Matrix panels = interface.gather(x);
    on_subdomains(substructures,
                  &Substructure::apply_schur_complement,
                  Panels(interface, panels));
    return interface.sum(panels);
  }


  Matrix
  Level::precondition_interface(const ConstView &residual) const
  {
    // Step 1: the dual problems, which leave the right side of the coarse one.
    const Matrix panels = interface.gather(residual);
    Matrix primal = coarse.make_panels(residual.columns);
    on_subdomains(corrections,
                  &LocalCorrection::solve_forward,
                  Panels(interface, panels),
                  Panels(coarse, primal));

    // Step 2: the coarse problem for the primal unknowns.
    if (level_statistics.coarse_size > 0)
      primal = coarse.gather(coarse_solver(coarse.sum(primal)));

    // Steps 3 and 4: the dual problems with these values, and the average.
    on_subdomains(corrections,
                  &LocalCorrection::solve_backward,
                  Panels(coarse, primal),
                  Panels(interface, panels));
    return interface.sum(panels);
  }


  Matrix
  Level::precondition(const ConstView &residual) const
  {
    Matrix result(residual.rows, residual.columns);
    extend(residual, precondition_interface(condense(residual)), result);
    return result;
  }


  std::vector<SolveReport>
  Level::solve(const View &x,
               const ConstView &guess,
               const IterationSettings &settings) const
  {
    const Matrix interface_values =
      guess.columns == 0 ? zeros(interface.layout().back(), x.columns) :
                           on_interface(guess);
    std::vector<SolveReport> reports = conjugate_gradients<Complex>(
      communicator,
      [&](const ConstView &v) { return apply_schur_complement(v); },
      [&](const ConstView &v) { return precondition_interface(v); },
      condense(x),
      interface_values,
      settings);
    extend(x, interface_values, x);
    return reports;
  }
} // namespace dealpw::internal
