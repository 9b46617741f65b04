// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_element_system_h
#define dealpw_benchmarks_element_system_h

#include <map>

#include "algebra/graph.h"
#include "mumps.h"

namespace dealpw::peers
{
  /** A complex symmetric sum of element matrices, for MUMPS in the order of
   * METIS. Rank 0 has the elements, and all functions that solve are
   * collective.
   */
  class ElementSystem
  {
  public:
    void
    add_element(const std::vector<unsigned int> &own)
    {
      for (const unsigned int i : own)
        {
          unknowns.push_back(static_cast<MUMPS_INT>(i) + 1);
          elements_of.resize(std::max<std::size_t>(elements_of.size(), i + 1));
          elements_of[i].push_back(starts.size() - 1);
        }
      starts.push_back(static_cast<MUMPS_INT>(unknowns.size()) + 1);
    }

    /** One analysis serves all frequencies. */
    void
    analyze()
    {
      mumps.control(5) = 1;
      mumps.data.n = static_cast<MUMPS_INT>(elements_of.size());
      mumps.data.nelt = static_cast<MUMPS_INT>(starts.size()) - 1;
      mumps.data.eltptr = starts.data();
      mumps.data.eltvar = unknowns.data();
      if (is_host())
        order();
      mumps.analyze(positions);
    }

    /** `entries` has the lower triangle of each element, column by column. */
    void
    solve(std::vector<Complex> &entries, std::vector<Complex> &vector)
    {
      mumps.data.a_elt = Mumps::entries(entries);
      mumps.factorize();
      mumps.solve(vector);
    }

  private:
    /** Unknowns with the same elements are one vertex of the graph. */
    void
    order()
    {
      std::map<std::vector<unsigned int>, std::vector<unsigned int>> groups;
      for (unsigned int i = 0; i < elements_of.size(); ++i)
        groups[elements_of[i]].push_back(i);

      // The interior of an element goes first.
      positions.resize(elements_of.size());
      MUMPS_INT count = 0;
      std::vector<std::vector<unsigned int>> members;
      internal::Graph groups_of(starts.size());
      for (const auto &[elements, own] : groups)
        if (elements.size() == 1)
          for (const unsigned int i : own)
            positions[i] = ++count;
        else
          {
            for (const unsigned int element : elements)
              groups_of[element].push_back(members.size());
            members.push_back(own);
          }
      internal::Graph graph(members.size());
      for (const std::vector<unsigned int> &clique : groups_of)
        for (const unsigned int a : clique)
          for (const unsigned int b : clique)
            if (a != b)
              graph[a].push_back(b);
      for (std::vector<unsigned int> &neighbors : graph)
        internal::sort_unique(neighbors);
      for (const unsigned int group :
           internal::nested_dissection(graph, graph.size()))
        for (const unsigned int i : members[group])
          positions[i] = ++count;
    }

    Mumps mumps{true};
    std::vector<MUMPS_INT> starts{1};
    std::vector<MUMPS_INT> unknowns;
    std::vector<MUMPS_INT> positions;
    internal::Graph elements_of;
  };
} // namespace dealpw::peers

#endif
