// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_algebra_graph_h
#define dealpw_algebra_graph_h

#include <vector>

namespace dealpw::internal
{
  /** The sorted neighbors of each vertex of an undirected graph. */
  using Graph = std::vector<std::vector<unsigned int>>;

  /** Sort, and drop what is repeated. */
  void
  sort_unique(std::vector<unsigned int> &values);

  /** METIS's elimination order for the first `n_vertices` vertices. */
  std::vector<unsigned int>
  nested_dissection(const Graph &graph, unsigned int n_vertices);

  /** METIS's part for each vertex. The same graph gives the same parts. */
  std::vector<unsigned int>
  partition_graph(const Graph &graph, unsigned int n_parts);
} // namespace dealpw::internal

#endif
