// SPDX-License-Identifier: LGPL-2.1-or-later

#include <map>
#include <numeric>

#include "algebra/graph.h"
#include "parallel/threads.h"
#include "solvers/direct/merge_tree.h"

namespace dealpw::internal
{
  namespace
  {
    /** Two halves that share few blocks. */
    std::array<std::vector<unsigned int>, 2>
    bisect(const std::vector<std::vector<unsigned int>> &blocks,
           const std::vector<unsigned int> &members)
    {
      Graph graph(members.size());
      std::map<unsigned int, unsigned int> first_member;
      for (unsigned int i = 0; i < members.size(); ++i)
        for (const unsigned int block : blocks[members[i]])
          if (const auto [other, is_new] = first_member.try_emplace(block, i);
              !is_new)
            {
              graph[i].push_back(other->second);
              graph[other->second].push_back(i);
            }
      for (auto &neighbors : graph)
        sort_unique(neighbors);

      std::array<std::vector<unsigned int>, 2> halves;
      const std::vector<unsigned int> parts = members.size() > 2 ?
                                                partition_graph(graph, 2) :
                                                std::vector<unsigned int>{0, 1};
      for (std::size_t i = 0; i < members.size(); ++i)
        halves[parts[i]].push_back(members[i]);
      if (halves[0].empty() || halves[1].empty())
        {
          const unsigned int *const middle = &members[members.size() / 2];
          halves = {{{members.data(), middle},
                     {middle, members.data() + members.size()}}};
        }
      return halves;
    }


    /** Add the lower triangle of `source` to that of `target`, at these places.
     */
    template <typename Source, typename Entry>
    void
    add_at_places(const Dense<Source> &source,
                  const std::vector<std::size_t> &places,
                  const MatrixView<Entry> &target)
    {
      constexpr std::size_t width = 4;
      const std::size_t skipped = source.rows - places.size();
      if constexpr (n_parts<Source> <= n_parts<Entry>)
        for (std::size_t first = 0; first < places.size(); first += width)
          {
            // A few columns at once, as some of them become rows.
            const std::size_t end = std::min(first + width, places.size());
            for (std::size_t i = first; i < places.size(); ++i)
              for (std::size_t j = first; j < std::min(end, i + 1); ++j)
                target(std::max(places[i], places[j]),
                       std::min(places[i], places[j])) +=
                  source(skipped + i, skipped + j);
          }
    }


  } // namespace


  MergeTree::MergeTree(const std::vector<std::vector<unsigned int>> &blocks,
                       std::vector<std::size_t> block_starts,
                       const std::function<AnyMatrix(std::size_t)> &matrix_of)
    : starts(std::move(block_starts))
  {
    std::vector<unsigned int> all(blocks.size());
    std::iota(all.begin(), all.end(), 0);
    add_node(blocks, all, 0);

    std::vector<AnyMatrix> complements(nodes.size());
    const auto process = [&](const std::size_t index) {
      Node &node = nodes[index];
      if (node.children.size() == 1)
        return;
      for (const std::size_t child : node.children)
        if (nodes[child].children.size() == 1)
          complements[child] = matrix_of(nodes[child].children[0]);
      complements[index] = is_real(complements[node.children[0]]) &&
                               is_real(complements[node.children[1]]) ?
                             merge<double>(node, complements) :
                             merge<Complex>(node, complements);
    };

    // Each thread takes whole subtrees, so that few fronts wait at a time. The
    // levels above those go one after the other.
    std::size_t top = 0;
    while (top + 1 < merges_by_depth.size() &&
           merges_by_depth[top].size() < 2 * std::size_t{n_threads()})
      ++top;
    for (std::size_t depth = std::min(top + 1, merges_by_depth.size());
         depth-- > 0;)
      parallel_for(merges_by_depth[depth].size(), [&](const std::size_t i) {
        const std::size_t root = merges_by_depth[depth][i];
        std::size_t first = root;
        while (depth == top && nodes[first].children.size() == 2)
          first = nodes[first].children[0];
        for (std::size_t index = first; index <= root; ++index)
          process(index);
      });
  }


  std::size_t
  MergeTree::add_node(const std::vector<std::vector<unsigned int>> &blocks,
                      const std::vector<unsigned int> &members,
                      const unsigned int depth)
  {
    Node node;
    if (members.size() == 1)
      {
        node.children = {members[0]};
        node.border = blocks[members[0]];
      }
    else
      {
        std::map<unsigned int, unsigned int> counts;
        for (const auto &half : bisect(blocks, members))
          {
            node.children.push_back(add_node(blocks, half, depth + 1));
            for (const unsigned int block : nodes.back().border)
              ++counts[block];
          }
        for (const auto &[block, count] : counts)
          (count == 2 ? node.pivots : node.border).push_back(block);
        merges_by_depth.resize(
          std::max<std::size_t>(merges_by_depth.size(), depth + 1));
        merges_by_depth[depth].push_back(nodes.size());
      }
    nodes.push_back(std::move(node));
    return nodes.size() - 1;
  }


  template <typename Entry>
  AnyMatrix
  MergeTree::merge(Node &node, std::vector<AnyMatrix> &complements) const
  {
    std::map<unsigned int, std::size_t> firsts;
    std::size_t size = 0;
    for (const auto *const list : {&node.pivots, &node.border})
      for (const unsigned int block : *list)
        firsts[block] =
          std::exchange(size, size + starts[block + 1] - starts[block]);

    Dense<Entry> front = zeros<Entry>(size, size);
    for (const std::size_t child : node.children)
      {
        std::vector<std::size_t> places;
        for (const unsigned int block : nodes[child].border)
          for (std::size_t i = 0; i < starts[block + 1] - starts[block]; ++i)
            places.push_back(firsts[block] + i);
        std::visit(
          [&](const auto &source) { add_at_places(source, places, front); },
          complements[child]);
        complements[child] = {};
      }

    node.factor = Condensation(front, size_of(node.pivots), 1e-8);
    // Its last rows and columns are the Schur complement.
    return front;
  }


  std::size_t
  MergeTree::size_of(const std::vector<unsigned int> &blocks) const
  {
    std::size_t size = 0;
    for (const unsigned int block : blocks)
      size += starts[block + 1] - starts[block];
    return size;
  }


  void
  MergeTree::solve(const View &x) const
  {
    const auto substitute = [&](const Node &node, const bool is_forward) {
      if (node.pivots.empty())
        return;
      const Matrix values(size_of(node.pivots) + size_of(node.border),
                          x.columns);
      const auto for_each_block = [&](const auto &visit) {
        std::size_t row = 0;
        for (const auto *const list : {&node.pivots, &node.border})
          for (const unsigned int block : *list)
            {
              const View own =
                x.row_range(starts[block], starts[block + 1] - starts[block]);
              visit(own,
                    values.row_range(std::exchange(row, row + own.rows),
                                     own.rows));
            }
      };
      for_each_block(
        [](const View &own, const View &gathered) { copy(own, gathered); });
      is_forward ? node.factor.forward(values) : node.factor.backward(values);
      for_each_block(
        [](const View &own, const View &gathered) { copy(gathered, own); });
    };
    for (const Node &node : nodes)
      substitute(node, true);
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node)
      substitute(*node, false);
  }
} // namespace dealpw::internal
