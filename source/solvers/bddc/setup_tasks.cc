// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <set>

#include "parallel/messages.h"
#include "solvers/bddc/setup_tasks.h"

namespace dealpw::internal
{
  namespace
  {
    using Owners = std::vector<unsigned int>;

    /**
     * Identifies a result across ranks: the rank that computes it, the task
     * there, and its position among the results of that task.
     */
    struct ResultId
    {
      std::size_t rank;
      std::size_t task;
      std::size_t slot;

      bool
      operator<(const ResultId &other) const
      {
        return std::tie(rank, task, slot) <
               std::tie(other.rank, other.task, other.slot);
      }
    };

    /** For each edge, given by its owners: one result for each owner. */
    using IdsByEdge = std::map<Owners, std::vector<ResultId>>;


    /** Subdomains with equal keys have equal matrices and globs. */
    std::vector<std::uint64_t>
    schur_key(const LocalSubdomain &subdomain)
    {
      const BlockMatrix &matrix = subdomain.matrix;
      std::vector<std::uint64_t> key{matrix.terms.size(),
                                     matrix.n_interior,
                                     subdomain.globs.size()};
      for (const auto &term : matrix.terms)
        {
          key.push_back(reinterpret_cast<std::uintptr_t>(term.matrix.get()));
          std::memcpy(&key.emplace_back(), &term.weight, sizeof(double));
          key.push_back(term.blocks.size());
          key.insert(key.end(), term.blocks.begin(), term.blocks.end());
        }
      for (const Glob &glob : subdomain.globs)
        key.insert(key.end(),
                   {glob.size, glob.is_vertex ? glob.owners.size() : 0});
      key.insert(key.end(), matrix.sizes.begin(), matrix.sizes.end());
      return key;
    }


    SchurTask
    make_schur_task(LocalSubdomain &subdomain)
    {
      SchurTask task;
      task.matrix = std::move(subdomain.matrix);
      task.schur_complement = std::make_shared<AnyMatrix>();
      for (const Glob &glob : subdomain.globs)
        if (glob.is_vertex)
          task.vertex_weights.insert(task.vertex_weights.end(),
                                     glob.size,
                                     1. /
                                       static_cast<double>(glob.owners.size()));
        else
          {
            task.edge_sizes.push_back(glob.size);
            task.sides.push_back(std::make_shared<EdgeSide>());
          }
      return task;
    }


    /**
     * Tells each rank which result belongs to each side of its edges, and
     * records in `transfers` those that must be sent once they are computed.
     */
    template <typename Result>
    class Announcements
    {
    public:
      Announcements(const MPI_Comm communicator, Transfers<Result> &transfers)
        : communicator(communicator)
        , me(this_rank(communicator))
        , transfers(transfers)
      {
      }

      /** Tell `rank` about a result. Returns whether that is another rank. */
      bool
      announce(const unsigned int rank,
               const Owners &edge,
               const std::size_t side,
               const std::size_t task,
               const std::size_t slot,
               const std::shared_ptr<Result> &result)
      {
        const ResultId id{me, task, slot};
        messages[rank].write_list(edge);
        messages[rank].write(side);
        messages[rank].write(id);
        if (rank == me)
          results[id] = result;
        else if (sent[rank].insert(id).second)
          transfers.outgoing[rank].push_back(result);
        return rank != me;
      }

      IdsByEdge
      receive()
      {
        IdsByEdge ids;
        for (auto &[rank, message] : deliver(communicator, std::move(messages)))
          while (message.has_more())
            {
              const auto edge = message.template read_list<Owners>();
              const auto side = message.template read<std::size_t>();
              const auto id = message.template read<ResultId>();
              ids[edge].resize(edge.size());
              ids[edge][side] = id;
              if (std::shared_ptr<Result> &result = results[id]; !result)
                transfers.incoming[rank].push_back(
                  result = std::make_shared<Result>());
            }
        return ids;
      }

      /** Hand a task its inputs, and note which local tasks make them. */
      void
      connect(const std::vector<ResultId> &ids,
              std::vector<std::shared_ptr<Result>> &inputs,
              std::vector<std::size_t> &needed_tasks) const
      {
        for (const ResultId &id : ids)
          {
            inputs.push_back(results.at(id));
            if (id.rank == me)
              needed_tasks.push_back(id.task);
          }
      }

    private:
      MPI_Comm communicator;
      unsigned int me;
      Transfers<Result> &transfers;
      MessagesByRank messages;
      std::map<unsigned int, std::set<ResultId>> sent;
      std::map<ResultId, std::shared_ptr<Result>> results;
    };


    template <typename Action>
    void
    for_each_edge(const LocalSubdomain &subdomain, const Action &action)
    {
      std::size_t slot = 0;
      for (const auto &[owners, blocks, size, is_vertex] : subdomain.globs)
        if (!is_vertex)
          action(owners,
                 std::find(owners.begin(), owners.end(), subdomain.number) -
                   owners.begin(),
                 slot++);
    }
  } // namespace


  SetupTasks
  plan_setup(const MPI_Comm communicator,
             const std::vector<unsigned int> &ranks,
             std::vector<LocalSubdomain> &subdomains,
             const bool reuse)
  {
    SetupTasks tasks;

    std::vector<std::size_t> schur_task_of;
    std::map<std::vector<std::uint64_t>, std::size_t> schur_numbers;
    Announcements<EdgeSide> sides(communicator, tasks.side_transfers);
    for (LocalSubdomain &subdomain : subdomains)
      {
        const auto [entry, is_new] =
          schur_numbers.try_emplace(reuse ? schur_key(subdomain) :
                                            std::vector<std::uint64_t>{
                                              subdomain.number},
                                    tasks.schur.size());
        if (is_new)
          tasks.schur.push_back(make_schur_task(subdomain));
        subdomain.matrix = {};

        const std::size_t task = schur_task_of.emplace_back(entry->second);
        for_each_edge(subdomain,
                      [&](const Owners &edge,
                          const std::size_t side,
                          const std::size_t slot) {
                        if (sides.announce(ranks[edge.front()],
                                           edge,
                                           side,
                                           task,
                                           slot,
                                           tasks.schur[task].sides[slot]))
                          tasks.exported_schur_tasks.push_back(task);
                      });
      }

    std::map<std::vector<ResultId>, std::size_t> edge_numbers;
    Announcements<EdgeBasis> bases(communicator, tasks.basis_transfers);
    for (const auto &[edge, ids] : sides.receive())
      {
        const auto [entry, is_new] =
          edge_numbers.try_emplace(ids, tasks.edges.size());
        if (is_new)
          {
            EdgeTask &task = tasks.edges.emplace_back();
            sides.connect(ids, task.sides, task.needed_schur_tasks);
            while (task.bases.size() < edge.size())
              task.bases.push_back(std::make_shared<EdgeBasis>());
          }
        const std::size_t task = entry->second;
        for (std::size_t side = 0; side < edge.size(); ++side)
          if (bases.announce(ranks[edge[side]],
                             edge,
                             side,
                             task,
                             side,
                             tasks.edges[task].bases[side]))
            tasks.exported_edge_tasks.push_back(task);
      }

    const IdsByEdge basis_ids = bases.receive();
    std::map<std::pair<std::size_t, std::vector<ResultId>>, std::size_t>
      correction_numbers;
    for (std::size_t i = 0; i < subdomains.size(); ++i)
      {
        std::vector<ResultId> ids;
        for_each_edge(subdomains[i],
                      [&](const Owners &edge,
                          const std::size_t side,
                          std::size_t /*slot*/) {
                        ids.push_back(basis_ids.at(edge)[side]);
                      });
        const auto [entry, is_new] =
          correction_numbers.try_emplace({schur_task_of[i], ids},
                                         tasks.corrections.size());
        if (is_new)
          {
            CorrectionTask &task = tasks.corrections.emplace_back();
            task.schur_task = schur_task_of[i];
            task.schur_complement =
              tasks.schur[task.schur_task].schur_complement;
            bases.connect(ids, task.bases, task.needed_edge_tasks);
          }
        tasks.correction_of.push_back(entry->second);
      }
    return tasks;
  }
} // namespace dealpw::internal
