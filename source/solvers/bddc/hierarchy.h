// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solvers_bddc_hierarchy_h
#define dealpw_solvers_bddc_hierarchy_h

#include <memory>
#include <vector>

#include "solvers/bddc/level.h"
#include "solvers/partition/subdomain_map.h"

namespace dealpw::internal
{
  /** The sizes, in complex unknowns, above which other algorithms are used. */
  struct SizeLimits
  {
    /**
     * A larger coarsest problem goes to MUMPS, if there are several ranks and
     * MUMPS is available.
     */
    std::size_t most_on_one_rank = 30000;

    /** A larger system may store its local corrections in single precision. */
    std::size_t most_in_double_precision = 100000;
  };


  /**
   * Multilevel BDDC. The subdomains of one level are the elements of the next,
   * which solves its coarse problem.
   */
  class Hierarchy
  {
  public:
    /** The settings must have a threshold. Collective. */
    Hierarchy(SplitMatrix split,
              SubdomainMap map,
              const BDDCSettings &settings,
              std::size_t n_unknowns,
              const SizeLimits &limits = {},
              bool has_large_kernels = false);

    const Level &
    finest() const;

    BDDCStatistics statistics;

  private:
    std::vector<std::unique_ptr<Level>> levels;
  };
} // namespace dealpw::internal

#endif
