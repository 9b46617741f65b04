#ifndef dealpw_solver_hierarchy_h
#define dealpw_solver_hierarchy_h

#include <memory>
#include <vector>

#include "bddc/level.h"
#include "partition/subdomain_map.h"

namespace dealpw::internal
{
  /** The sizes at which the hierarchy changes its ways, in complex unknowns. */
  struct SizeLimits
  {
    /** A coarsest problem above this goes to MUMPS if there are several ranks.
     */
    std::size_t most_on_one_rank = 30000;

    /** Above this, local corrections may be in single precision. */
    std::size_t most_in_double_precision = 100000;
  };


  /** All levels of BDDC, each linked to the next. */
  class Hierarchy
  {
  public:
    /** The settings must have a threshold. Collective. */
    Hierarchy(SplitMatrix split,
              SubdomainMap map,
              const BDDCSettings &settings,
              std::size_t n_unknowns,
              const SizeLimits &limits = {});

    const Level &
    finest() const;

    BDDCStatistics statistics;

  private:
    std::vector<std::unique_ptr<Level>> levels;
  };
} // namespace dealpw::internal

#endif
