// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "solvers/bddc/hierarchy.h"
#include "solvers/direct/distributed_inverse.h"
#include "solvers/direct/mumps.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr unsigned int most_inner_iterations = 100;

    /**
     * A coarse problem whose largest separator has fewer unknowns than this is
     * factorized in under a second.
     */
    constexpr double cheap_separator = 1000;

    /**
     * The number r such that about rᵈ subdomains of this level form one of the
     * next, in d dimensions. Empty if the coarse problem of this level is to be
     * factorized instead.
     */
    std::optional<double>
    agglomeration_ratio(const BDDCSettings &settings,
                        const BDDCStatistics &so_far,
                        const unsigned int dimension)
    {
      const BDDCStatistics::Level &level = so_far.levels.back();
      const double across =
        std::pow(static_cast<double>(level.subdomains), 1. / dimension);

      // This ratio is the fastest, if there are enough subdomains for it.
      const double most_ratio = dimension == 2 ? 4 : 2;
      if (settings.levels)
        {
          const auto n_missing =
            static_cast<double>(*settings.levels - 1 - so_far.levels.size());
          if (n_missing == 0)
            return {};
          // Leave two subdomains along each side of the last level.
          return std::clamp(std::floor(std::pow(across / 2, 1 / n_missing) +
                                       1e-6),
                            2.,
                            most_ratio);
        }

      // A factorization costs the cube of the largest separator, which is about
      // one row of subdomains.
      const double separator = static_cast<double>(level.coarse_size) / across;
      if (separator < cheap_separator || across < 3.5)
        return {};
      return std::min(most_ratio, std::round(across / 2));
    }


    Operator
    as_coarse_solver(const Level &level,
                     const std::optional<double> &inner_tolerance)
    {
      if (!inner_tolerance || level.statistics().interface_size == 0)
        return
          [&level](const ConstView &rhs) { return level.precondition(rhs); };
      return [&level, tolerance = *inner_tolerance](const ConstView &rhs) {
        Matrix x = copy_of(rhs);
        level.solve(x, {}, {tolerance, most_inner_iterations, true});
        return x;
      };
    }


    std::vector<Term>
    terms_of(std::vector<Share> shares)
    {
      std::vector<Term> terms;
      terms.reserve(shares.size());
      for (Share &share : shares)
        terms.push_back(std::move(share.term));
      return terms;
    }
  } // namespace


  Hierarchy::Hierarchy(SplitMatrix split,
                       SubdomainMap map,
                       const BDDCSettings &settings,
                       const std::size_t n_unknowns,
                       const SizeLimits &limits,
                       const bool has_large_kernels)
  {
    const MPI_Comm communicator = split.communicator;
    const std::vector<double> sort_keys = split.sort_keys;
    LevelSettings fine_settings{settings};
    fine_settings.vertex_owners =
      map.has_primal_interface ? 2 :
      map.dimension == 2       ? 3 :
                                 std::numeric_limits<std::size_t>::max();
    fine_settings.merge_equal_terms = settings.reuse;
    fine_settings.allow_single_precision =
      n_unknowns > limits.most_in_double_precision && !map.has_primal_interface;
    // On an exact kernel, the rounding errors of a small shift would spoil the
    // eigenproblems.
    fine_settings.shift_factor = has_large_kernels ? 1e5 : 1;
    LevelSettings coarse_settings = fine_settings;
    coarse_settings.merge_equal_terms = false;
    coarse_settings.will_iterate = settings.inner_tolerance.has_value();
    PhaseClock clock;
    std::vector<Share> shares;
    levels.push_back(
      std::make_unique<Level>(std::move(split), fine_settings, clock, shares));
    statistics.levels.push_back(finest().statistics());

    const bool is_direct = map.has_primal_interface;
    while (levels.back()->statistics().coarse_size > 0)
      {
        Level &last = *levels.back();
        std::vector<unsigned int> parents(map.size(), 0);
        const std::optional<double> ratio =
          is_direct ? std::nullopt :
                      agglomeration_ratio(settings, statistics, map.dimension);
        map = ratio ? map.agglomerated(*ratio, parents) :
                      SubdomainMap{map.dimension, {0}, {}, false};

        if (map.size() == 1 &&
            last.statistics().coarse_size > limits.most_on_one_rank &&
            n_ranks(communicator) > 1 && has_mumps())
          {
            last.set_coarse_solver(make_distributed_inverse(
              communicator, last.coarse_layout(), terms_of(std::move(shares))));
            statistics.coarsest_is_distributed = true;
            break;
          }

        SplitMatrix coarse{communicator,
                           std::move(shares),
                           map.ranks,
                           sort_keys};
        for (Share &share : coarse.shares)
          share.subdomain = parents[share.subdomain];
        levels.push_back(std::make_unique<Level>(
          std::move(coarse), coarse_settings, clock, shares));
        last.set_coarse_solver(
          as_coarse_solver(*levels.back(), settings.inner_tolerance));
        if (levels.back()->statistics().interface_size > 0)
          statistics.levels.push_back(levels.back()->statistics());
      }

    statistics.threshold = *settings.threshold;
    statistics.phases = clock.totals;
    for (BDDCStatistics::Phase &phase : statistics.phases)
      {
        phase.seconds = reduced(communicator, MPI_SUM, phase.seconds);
        phase.flops = reduced(communicator, MPI_SUM, phase.flops);
      }
  }


  const Level &
  Hierarchy::finest() const
  {
    return *levels.front();
  }
} // namespace dealpw::internal
