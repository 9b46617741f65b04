// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/bddc_statistics.h>

#include <ostream>

namespace dealpw
{
  void
  BDDCStatistics::print(std::ostream &out) const
  {
    for (std::size_t i = 0; i < levels.size(); ++i)
      {
        const Level &level = levels[i];
        out << "level " << i << ": " << level.subdomains << " subdomains ("
            << level.distinct_subdomains << " distinct), "
            << level.interface_size << " interface unknowns, "
            << level.edge_primal << " constraints on " << level.edges
            << " edges\n";
      }
    if (!levels.empty())
      out << "level " << levels.size() << ": " << levels.back().coarse_size
          << " unknowns, factorized "
          << (coarsest_is_distributed ? "by MUMPS" : "on one rank")
          << "; threshold " << threshold << '\n';
  }
} // namespace dealpw
