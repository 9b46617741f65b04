// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/exceptions.h>

#include <unistd.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "algebra/openblas.h"
#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/bddc/run_setup.h"

namespace dealpw::internal
{
  namespace
  {
    using TaskList = std::vector<std::size_t>;

    void
    write(Message &message, const EdgeSide &side)
    {
      message.write_matrix(side.stiffness);
      message.write_matrix(side.flexibility);
    }


    void
    read(Message &message, EdgeSide &side)
    {
      side.stiffness = message.read_matrix();
      side.flexibility = message.read_matrix();
    }


    void
    write(Message &message, const EdgeBasis &basis)
    {
      message.write_list(basis.pivots);
      message.write_list(basis.others);
      message.write_matrix(basis.weights);
      message.write_matrix(basis.averaging);
    }


    void
    read(Message &message, EdgeBasis &basis)
    {
      basis.pivots = message.read_list<std::vector<unsigned int>>();
      basis.others = message.read_list<std::vector<unsigned int>>();
      basis.weights = message.read_matrix();
      basis.averaging = message.read_matrix();
    }


    template <typename Result>
    void
    transfer(const MPI_Comm communicator, Transfers<Result> transfers)
    {
      MessagesByRank messages;
      for (const auto &[rank, results] : transfers.outgoing)
        for (const auto &result : results)
          write(messages[rank], *result);
      transfers.outgoing.clear();
      messages = deliver(communicator, std::move(messages));
      for (const auto &[rank, results] : transfers.incoming)
        for (const auto &result : results)
          read(messages.at(rank), *result);
    }


    template <typename T>
    std::vector<const T *>
    plain_pointers(const std::vector<std::shared_ptr<T>> &pointers)
    {
      std::vector<const T *> result(pointers.size());
      std::transform(pointers.begin(),
                     pointers.end(),
                     result.begin(),
                     [](const auto &pointer) { return pointer.get(); });
      return result;
    }


    /**
     * Throw if a lower bound on the memory exceeds what the machine has.
     * Otherwise the operating system would kill the process with no message.
     */
    void
    check_memory(const SetupTasks &tasks)
    {
      double largest_size = 0;
      double most_bytes = 0;
      double kept_bytes = 0;
      for (const CorrectionTask &task : tasks.corrections)
        {
          const SchurTask &schur = tasks.schur[task.schur_task];
          const double size = std::accumulate(schur.edge_sizes.begin(),
                                              schur.edge_sizes.end(),
                                              0.);
          const double bytes =
            size * size *
            (schur.matrix.is_real() ? sizeof(double) : sizeof(Complex));
          largest_size = std::max(largest_size, size);
          most_bytes = std::max(most_bytes, bytes);
          kept_bytes += bytes / 4;
        }
      const double gigabytes = (2 * most_bytes + kept_bytes) / 1e9;
      const double installed = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                               static_cast<double>(sysconf(_SC_PAGE_SIZE)) /
                               1e9;
      if (installed > 0 && gigabytes > installed)
        throw Error(
          "The subdomains of one rank need at least " +
          std::to_string(std::lround(gigabytes)) + " GB, and the machine has " +
          std::to_string(std::lround(installed)) + " GB. The largest has " +
          std::to_string(std::lround(largest_size)) +
          " interface unknowns. Use smaller subdomains, fewer directions, or "
          "more machines.");
    }


    /** Runs tasks, each after those that it needs. */
    class TaskRunner
    {
    public:
      TaskRunner(SetupTasks &tasks,
                 const LevelSettings &settings,
                 PhaseClock &clock)
        : tasks(tasks)
        , settings(settings)
        , clock(clock)
      {
      }

      void
      run_schur_tasks(const TaskList &wanted)
      {
        const std::vector<SchurTask *> open = claim(tasks.schur, wanted);
        parallel_for(open.size(), [&](const std::size_t i) {
          // The only subdomain of a level would leave the other cores idle.
          std::optional<ThreadedBlas> threaded;
          if (tasks.schur.size() == 1)
            threaded.emplace(n_threads());
          run(*open[i]);
        });
      }

      void
      run_edge_tasks(const TaskList &wanted)
      {
        const std::vector<EdgeTask *> open = claim(tasks.edges, wanted);
        TaskList needed;
        for (const EdgeTask *const task : open)
          needed.insert(needed.end(),
                        task->needed_schur_tasks.begin(),
                        task->needed_schur_tasks.end());
        run_schur_tasks(needed);
        parallel_for(open.size(), [&](const std::size_t i) { run(*open[i]); });
      }

      void
      run_correction_tasks(const std::size_t begin, const std::size_t end)
      {
        TaskList schur;
        TaskList edges;
        for (std::size_t i = begin; i < end; ++i)
          {
            const CorrectionTask &task = tasks.corrections[i];
            schur.push_back(task.schur_task);
            edges.insert(edges.end(),
                         task.needed_edge_tasks.begin(),
                         task.needed_edge_tasks.end());
          }
        run_edge_tasks(edges);
        run_schur_tasks(schur);
        parallel_for(end - begin, [&](const std::size_t i) {
          run(tasks.corrections[begin + i]);
        });
      }

    private:
      /** The wanted tasks that have not run yet. They are marked as done. */
      template <typename Task>
      static std::vector<Task *>
      claim(std::vector<Task> &all, const TaskList &wanted)
      {
        std::vector<Task *> open;
        for (const std::size_t number : wanted)
          if (!std::exchange(all[number].is_done, true))
            open.push_back(&all[number]);
        return open;
      }

      void
      run(SchurTask &task)
      {
        AnyMatrix &schur_complement = *task.schur_complement;
        const bool has_interface =
          task.matrix.n_interior < task.matrix.sizes.size();
        clock.measure(has_interface ? PhaseClock::schur_complements :
                                      PhaseClock::direct_factorization,
                      [&] {
                        task.substructure =
                          make_substructure(task.matrix,
                                            settings.will_iterate,
                                            schur_complement);
                      });
        clock.measure(PhaseClock::edge_flexibilities, [&] {
          auto sides = make_edge_sides(schur_complement,
                                       settings.shift_factor *
                                         interface_scale(task.matrix),
                                       task.edge_sizes);
          for (std::size_t i = 0; i < sides.size(); ++i)
            *task.sides[i] = std::move(sides[i]);
        });
        task.matrix = {};
        task.schur_complement.reset();
        task.sides.clear();
      }

      void
      run(EdgeTask &task)
      {
        clock.measure(PhaseClock::eigenproblems, [&] {
          auto bases = make_edge_bases(plain_pointers(task.sides), settings);
          for (std::size_t i = 0; i < bases.size(); ++i)
            *task.bases[i] = std::move(bases[i]);
        });
        task.sides.clear();
        task.bases.clear();
      }

      void
      run(CorrectionTask &task)
      {
        clock.measure(PhaseClock::local_corrections, [&] {
          task.correction =
            make_local_correction(*task.schur_complement,
                                  tasks.schur[task.schur_task].vertex_weights,
                                  plain_pointers(task.bases),
                                  settings.allow_single_precision,
                                  task.coarse_matrix);
        });
        for (const auto &basis : task.bases)
          task.n_constraints.push_back(basis->pivots.size());
        task.schur_complement.reset();
        task.bases.clear();
      }

      SetupTasks &tasks;
      const LevelSettings &settings;
      PhaseClock &clock;
    };
  } // namespace


  void
  run_setup(const MPI_Comm communicator,
            SetupTasks &tasks,
            const LevelSettings &settings,
            PhaseClock &clock)
  {
    TaskRunner runner(tasks, settings, clock);

    // Do the edges between ranks first, so that the rest needs no messages.
    fail_together(communicator, [&] { check_memory(tasks); });
    fail_together(communicator, [&] {
      TaskList on_rank_boundary = tasks.exported_schur_tasks;
      for (const std::size_t edge : tasks.exported_edge_tasks)
        for (const std::size_t task : tasks.edges[edge].needed_schur_tasks)
          on_rank_boundary.push_back(task);
      runner.run_schur_tasks(on_rank_boundary);
    });
    transfer(communicator, std::move(tasks.side_transfers));
    fail_together(communicator,
                  [&] { runner.run_edge_tasks(tasks.exported_edge_tasks); });
    transfer(communicator, std::move(tasks.basis_transfers));

    // A dense Schur complement is freed once its local corrections are made.
    // Going through the subdomains in small batches keeps few of them in memory
    // at a time.
    fail_together(communicator, [&] {
      const std::size_t batch = n_threads() == 1 ? 1 : 16 * n_threads();
      const std::size_t n = tasks.corrections.size();
      for (std::size_t begin = 0; begin < n; begin += batch)
        runner.run_correction_tasks(begin, std::min(n, begin + batch));
    });
  }
} // namespace dealpw::internal
