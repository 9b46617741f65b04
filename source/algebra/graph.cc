// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/exceptions.h>

#include <metis.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <numeric>

#include "algebra/graph.h"

namespace dealpw::internal
{
  namespace
  {
    /** METIS has a global random state, so only one thread may call it. */
    std::mutex metis_mutex;

    struct MetisGraph
    {
      MetisGraph(const Graph &graph, const unsigned int n_vertices)
        : size(static_cast<idx_t>(n_vertices))
      {
        for (unsigned int vertex = 0; vertex < n_vertices; ++vertex)
          {
            for (const unsigned int neighbor : graph[vertex])
              if (neighbor < n_vertices)
                neighbors.push_back(static_cast<idx_t>(neighbor));
            starts.push_back(static_cast<idx_t>(neighbors.size()));
          }
        neighbors.push_back(0); // A graph without edges still needs an array.
        METIS_SetDefaultOptions(options.data());
        options[METIS_OPTION_SEED] = 1;
      }

      idx_t size;
      std::vector<idx_t> starts{0};
      std::vector<idx_t> neighbors;
      std::array<idx_t, METIS_NOPTIONS> options{};
    };


    void
    check(const int status)
    {
      if (status != METIS_OK)
        throw Error("METIS failed with status " + std::to_string(status) +
                    ", most likely for lack of memory. Use more ranks.");
    }
  } // namespace


  void
  sort_unique(std::vector<unsigned int> &values)
  {
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
  }


  std::vector<unsigned int>
  nested_dissection(const Graph &graph, const unsigned int n_vertices)
  {
    MetisGraph metis(graph, n_vertices);
    std::vector<idx_t> order(n_vertices);
    std::vector<idx_t> inverse(n_vertices);
    const std::lock_guard lock(metis_mutex);
    check(METIS_NodeND(&metis.size,
                       metis.starts.data(),
                       metis.neighbors.data(),
                       nullptr,
                       metis.options.data(),
                       order.data(),
                       inverse.data()));
    return {order.begin(), order.end()};
  }


  std::vector<unsigned int>
  partition_graph(const Graph &graph, const unsigned int n_parts)
  {
    std::vector<idx_t> parts(graph.size(), 0);
    if (n_parts >= graph.size())
      std::iota(parts.begin(), parts.end(), 0);
    else if (n_parts > 1)
      {
        MetisGraph metis(graph, graph.size());
        idx_t n_constraints = 1;
        auto n_wanted = static_cast<idx_t>(n_parts);
        idx_t cut = 0;
        // Recursive bisection gives nearby parts nearby numbers, and leaves no
        // part empty.
        const std::lock_guard lock(metis_mutex);
        check(METIS_PartGraphRecursive(&metis.size,
                                       &n_constraints,
                                       metis.starts.data(),
                                       metis.neighbors.data(),
                                       nullptr,
                                       nullptr,
                                       nullptr,
                                       &n_wanted,
                                       nullptr,
                                       nullptr,
                                       metis.options.data(),
                                       &cut,
                                       parts.data()));
      }
    return {parts.begin(), parts.end()};
  }
} // namespace dealpw::internal
