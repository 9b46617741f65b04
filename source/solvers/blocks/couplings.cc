// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <limits>
#include <numeric>
#include <queue>
#include <set>

#include "algebra/graph.h"
#include "parallel/messages.h"
#include "solvers/blocks/couplings.h"
#include "solvers/blocks/diagonal_blocks.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr double unreached = std::numeric_limits<double>::max();


    /** Replace the ghosts' values, which come last, by those of their homes. */
    void
    update_ghosts(const Halo &halo, std::vector<double> &values)
    {
      const RealMatrix ghosts =
        halo.fetch<double>({values.data(), values.size(), 1, values.size()}, 1);
      std::copy_n(ghosts.data,
                  ghosts.rows,
                  values.data() + values.size() - ghosts.rows);
    }


    /** Lower the distances of the owned blocks as far as their neighbors allow.
     * Returns whether any changed. */
    bool
    relax(const Graph &neighbors,
          const std::size_t n_owned,
          std::vector<double> &distances)
    {
      using Item = std::pair<double, unsigned int>;
      std::priority_queue<Item, std::vector<Item>, std::greater<>> queue;
      for (unsigned int i = 0; i < distances.size(); ++i)
        if (distances[i] != unreached)
          queue.emplace(distances[i], i);

      bool has_changed = false;
      while (!queue.empty())
        {
          const auto [distance, i] = queue.top();
          queue.pop();
          for (const unsigned int other : neighbors[i])
            if (other < n_owned && distance + 1 < distances[other])
              {
                queue.emplace(distances[other] = distance + 1, other);
                has_changed = true;
              }
        }
      return has_changed;
    }


    /** Red are the blocks at an even distance from the first, unless a neighbor
     * that comes earlier has the same distance. */
    std::vector<double>
    find_red(const MPI_Comm communicator,
             const Graph &neighbors,
             const Halo &halo,
             std::vector<double> keys)
    {
      const std::size_t n_owned = keys.size();
      const double first =
        reduced(communicator,
                MPI_MIN,
                keys.empty() ? unreached :
                               *std::min_element(keys.begin(), keys.end()));
      keys.resize(neighbors.size());
      update_ghosts(halo, keys);

      std::vector<double> distances(keys.size());
      for (std::size_t i = 0; i < keys.size(); ++i)
        distances[i] = keys[i] == first ? 0 : unreached;
      while (reduced(communicator,
                     MPI_MAX,
                     relax(neighbors, n_owned, distances) ? 1 : 0) > 0)
        update_ghosts(halo, distances);

      std::vector<double> is_red(keys.size());
      for (std::size_t i = 0; i < n_owned; ++i)
        is_red[i] =
          std::fmod(distances[i], 2) == 0 &&
              std::none_of(neighbors[i].begin(),
                           neighbors[i].end(),
                           [&](const unsigned int other) {
                             return distances[other] == distances[i] &&
                                    keys[other] <= keys[i];
                           }) ?
            1 :
            0;
      update_ghosts(halo, is_red);
      return is_red;
    }
  } // namespace


  Couplings::Couplings(const MatrixData &matrix)
  {
    const MPI_Comm communicator = matrix.dofs->communicator;
    const unsigned int me = this_rank(communicator);
    const std::size_t n_owned = matrix.dofs->sort_keys.size();
    const std::vector<Term> terms = send_to_homes(communicator, matrix.terms);

    std::set<Block> others;
    for (const Term &term : terms)
      for (const Block &block : term.blocks)
        if (block.rank != me)
          others.insert(block);
    const std::vector<Block> ghosts(others.begin(), others.end());
    const auto number_of = [&](const Block &block) -> unsigned int {
      return block.rank == me ?
               block.index :
               n_owned +
                 (std::lower_bound(ghosts.begin(), ghosts.end(), block) -
                  ghosts.begin());
    };

    EqualMatrices equal;
    std::map<std::tuple<const void *, unsigned int, unsigned int>, unsigned int>
      numbers;
    Graph neighbors(n_owned + ghosts.size());
    for (const Term &term : terms)
      for (unsigned int i = 0; i < term.blocks.size(); ++i)
        for (unsigned int j = 0; j < term.blocks.size(); ++j)
          {
            if (i == j)
              continue;
            neighbors[number_of(term.blocks[i])].push_back(
              number_of(term.blocks[j]));
            if (term.blocks[i].rank != me)
              continue;
            const SharedHermitian shared = equal.representative(term.matrix);
            const auto [entry, is_new] =
              numbers.try_emplace({shared.get(), i, j}, kinds.size());
            if (is_new)
              kinds.push_back({shared, i, j});
            entries.push_back(
              {entry->second, term.blocks[i].index, number_of(term.blocks[j])});
          }

    slots.resize(neighbors.size());
    std::iota(slots.begin(), slots.end(), 0);
    for (const double is_red : find_red(communicator,
                                        neighbors,
                                        {communicator, ghosts, slots},
                                        matrix.dofs->sort_keys))
      colors.push_back(is_red > 0 ? red : black);

    std::array<std::vector<Block>, 2> ghosts_by_color;
    for (unsigned int i = 0; i < colors.size(); ++i)
      {
        slots[i] = owned[colors[i]].size() + ghosts_by_color[colors[i]].size();
        if (i < n_owned)
          owned[colors[i]].push_back(i);
        else
          ghosts_by_color[colors[i]].push_back(ghosts[i - n_owned]);
      }
    for (const Color color : {red, black})
      halos[color] = Halo(communicator, ghosts_by_color[color], slots);
  }
} // namespace dealpw::internal
