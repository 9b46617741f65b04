// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <iterator>
#include <numeric>
#include <set>

#include "algebra/elimination_plan.h"

namespace dealpw::internal
{
  namespace
  {
    using Blocks = std::vector<unsigned int>;

    /** Wider panels waste storage on their upper triangle. */
    constexpr double most_pivot_columns = 160;

    /** The largest fraction of stored zeros in a panel after a merge. */
    constexpr double most_padding = 0.1;

    double
    total_size(const Blocks &blocks, const Blocks &sizes)
    {
      double sum = 0;
      for (const unsigned int block : blocks)
        sum += sizes[block];
      return sum;
    }


    /**
     * A minimum-degree order of the interior blocks. The degrees include the
     * interface blocks, which METIS cannot take into account.
     */
    Blocks
    minimum_degree(Graph graph,
                   const Blocks &sizes,
                   const unsigned int n_interior)
    {
      std::vector<double> degrees(n_interior);
      std::set<std::pair<double, unsigned int>> queue;
      for (unsigned int block = 0; block < n_interior; ++block)
        queue.emplace(degrees[block] = total_size(graph[block], sizes), block);

      Blocks order;
      Blocks merged;
      while (!queue.empty())
        {
          const unsigned int pivot =
            queue.extract(queue.begin()).value().second;
          order.push_back(pivot);
          for (const unsigned int block : graph[pivot])
            if (block < n_interior)
              {
                merged.clear();
                std::set_union(graph[block].begin(),
                               graph[block].end(),
                               graph[pivot].begin(),
                               graph[pivot].end(),
                               std::back_inserter(merged));
                graph[block].clear();
                for (const unsigned int other : merged)
                  if (other != block && other != pivot)
                    graph[block].push_back(other);
                queue.erase({degrees[block], block});
                degrees[block] = total_size(graph[block], sizes);
                queue.emplace(degrees[block], block);
              }
        }
      return order;
    }


    /**
     * The block pattern of the Cholesky factor for one order of elimination:
     * the blocks `below` each pivot, the elimination tree (`children` and
     * `roots`), and a `cost` proportional to the operations.
     */
    struct FactorPattern
    {
      FactorPattern(const Graph &graph,
                    const Blocks &sizes,
                    Blocks elimination_order)
        : order(std::move(elimination_order))
        , below(order.size())
        , children(order.size())
      {
        const std::size_t n_interior = order.size();
        Blocks position(graph.size());
        std::iota(position.begin(), position.end(), 0U);
        for (unsigned int i = 0; i < n_interior; ++i)
          position[order[i]] = i;

        for (const unsigned int pivot : order)
          {
            Blocks &rows = below[pivot];
            const auto take_later = [&](const Blocks &blocks) {
              for (const unsigned int block : blocks)
                if (position[block] > position[pivot])
                  rows.push_back(position[block]);
            };
            take_later(graph[pivot]);
            for (const unsigned int child : children[pivot])
              take_later(below[child]);
            sort_unique(rows);
            for (unsigned int &row : rows)
              row = row < n_interior ? order[row] : row;

            if (!rows.empty() && rows.front() < n_interior)
              children[rows.front()].push_back(pivot);
            else
              roots.push_back(pivot);
            const double height = total_size(rows, sizes) + 0.5 * sizes[pivot];
            cost += sizes[pivot] * height * height;
          }
      }

      /**
       * An order with the same fill in which each block directly follows its
       * largest child, so that the two can be merged into one supernode.
       */
      Blocks
      postorder() const
      {
        Blocks reversed;
        Blocks stack = roots;
        while (!stack.empty())
          {
            reversed.push_back(stack.back());
            stack.pop_back();
            Blocks next = children[reversed.back()];
            std::stable_sort(next.begin(), next.end(), [&](auto a, auto b) {
              return below[a].size() < below[b].size();
            });
            stack.insert(stack.end(), next.begin(), next.end());
          }
        return {reversed.rbegin(), reversed.rend()};
      }

      Blocks order;
      Graph below;
      Graph children;
      Blocks roots;
      double cost = 0;
    };


    /**
     * Minimum degree for small graphs, nested dissection for large ones, and
     * the cheaper of the two in between.
     */
    FactorPattern
    best_pattern(const Graph &graph,
                 const Blocks &sizes,
                 const unsigned int n_interior)
    {
      if (n_interior > 2000)
        return {graph, sizes, nested_dissection(graph, n_interior)};
      FactorPattern greedy(graph,
                           sizes,
                           minimum_degree(graph, sizes, n_interior));
      if (n_interior < 64)
        return greedy;
      FactorPattern dissected(graph,
                              sizes,
                              nested_dissection(graph, n_interior));
      return dissected.cost < greedy.cost ? dissected : greedy;
    }
  } // namespace


  std::vector<Supernode>
  plan_elimination(const Graph &graph,
                   const std::vector<unsigned int> &sizes,
                   const unsigned int n_interior)
  {
    const FactorPattern pattern(
      graph, sizes, best_pattern(graph, sizes, n_interior).postorder());

    std::vector<Supernode> supernodes;
    double width = 0;
    double nonzeros = 0;
    for (const unsigned int pivot : pattern.order)
      {
        const Blocks &below = pattern.below[pivot];
        const double size = sizes[pivot];
        const double height = total_size(below, sizes);
        const double own_nonzeros = size * (height + size / 2);

        // A pivot joins the previous supernode if it is its parent in the
        // elimination tree, and the merged panel is narrow and dense enough.
        const auto can_join = [&](const Supernode &last) {
          const double merged = (width + size) * (height + (width + size) / 2);
          return last.blocks.size() > last.n_pivots &&
                 last.blocks[last.n_pivots] == pivot &&
                 width + size <= most_pivot_columns &&
                 nonzeros + own_nonzeros >= (1 - most_padding) * merged;
        };
        if (supernodes.empty() || !can_join(supernodes.back()))
          {
            supernodes.emplace_back();
            width = nonzeros = 0;
          }

        Supernode &supernode = supernodes.back();
        supernode.blocks.resize(supernode.n_pivots++);
        supernode.blocks.push_back(pivot);
        supernode.blocks.insert(supernode.blocks.end(),
                                below.begin(),
                                below.end());
        width += size;
        nonzeros += own_nonzeros;
      }
    return supernodes;
  }
} // namespace dealpw::internal
