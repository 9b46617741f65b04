// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/points.h"
#include "base/text.h"
#include "solve/confirmation.h"
#include "solve/watched_values.h"

namespace dealpw::internal
{
  namespace
  {
    /** See Margin. The arguments are the two fields' distance, estimates and
     * ratio. */
    double
    extrapolated_error(const SearchRules &rules,
                       const double distance,
                       const double poor,
                       const double rich,
                       double ratio)
    {
      if (!(rich < unresolved && distance < rules.greatest_distance))
        return 1;
      if (rich < rules.noise)
        return rules.keeps_poorer ? 1.5 * distance : distance;
      ratio = std::min(ratio, 0.9);
      if (rules.keeps_poorer)
        return std::max(distance / (1 - ratio),
                        rules.margin.share_of_estimate * poor);

      const double remainder = ratio / (1 - ratio);
      const auto error_with = [&](const Margin &margin) {
        return std::max(
          {distance * remainder,
           distance * std::min(1., margin.floor + margin.slope * remainder),
           margin.share_of_estimate * rich});
      };
      return std::min({1.,
                       error_with(rules.margin),
                       rules.margin_if_fast && ratio < 0.2 ?
                         error_with(*rules.margin_if_fast) :
                         1});
    }


  } // namespace


  template <int dim>
  Confirmation
  compare(Trial<dim> &poor,
          Trial<dim> &rich,
          const SearchRules &rules,
          std::vector<double> &distances)
  {
    const PreparedProblem<dim> &problem = rich.space->medium.problem();
    distances.resize(rich.results.size());
    Confirmation worst;
    for (std::size_t i = 0; i < rich.results.size(); ++i)
      {
        Result<dim> &low = poor.results[i];
        Result<dim> &high = rich.results[i];
        const double before = low.record.estimated_error;
        const double after = high.record.estimated_error;
        const double distance = high.trace->distance_from(*low.trace);
        const double last = std::exchange(distances[i], distance);

        // Estimates close to their cap of 1, or to rounding, tell no ratio.
        Confirmation own{0, {}, 0, last > 0 ? distance / last : 1};
        if (high.error_ratio)
          own.ratio =
            std::max(*high.error_ratio,
                     last > 0 ? std::min(0.85, own.ratio_of_distances) : 0);
        else if (before > 0 && after >= rules.noise &&
                 (before < 0.7 || after < unresolved))
          own.ratio = after / before;

        SolveRecord &record = (rules.keeps_poorer ? low : high).record;
        own.error = record.confirmed_error =
          extrapolated_error(rules, distance, before, after, own.ratio);
        const WatchedDistances watched = watched_distances(problem, low, high);
        const auto error_of = [&](const double change, const double ratio) {
          return extrapolated_error(rules,
                                    std::min(change,
                                             rules.greatest_distance / 2),
                                    0,
                                    std::min(after, rules.noise),
                                    ratio);
        };
        const auto include = [&](const double error, const std::string &name) {
          if (error > own.error &&
              record.confirmed_error <= problem.options.accuracy)
            own.laggard = name;
          own.error = std::max(own.error, std::min(0.9, error));
          return record.confirmed_error < 1 ? std::min(1., error) : 1;
        };

        // In a quiet place, the error is not the field's, and may fall more
        // slowly.
        if (!problem.probes.empty())
          record.probe_error = include(
            std::max({error_of(watched.probes, own.ratio),
                      watched.probes_if_singular,
                      watched.probes > 3 * distance ? watched.probes / 2 : 0}),
            "the probe at " +
              describe(to_position<dim>(problem.probes[watched.worst_probe]),
                       dim));

        // That of an integral falls faster.
        if (problem.needs_far_field)
          record.far_field_error =
            include(error_of(watched.far_field,
                             std::pow(std::min(own.ratio, 0.5), 2)),
                    "the far field");
        own.error = std::min(1., own.error);
        record.accuracy_met = own.error <= problem.options.accuracy;
        worst = own.error >= worst.error ? own : worst;
      }
    return worst;
  }


  template Confirmation
  compare(Trial<2> &, Trial<2> &, const SearchRules &, std::vector<double> &);
  template Confirmation
  compare(Trial<3> &, Trial<3> &, const SearchRules &, std::vector<double> &);
} // namespace dealpw::internal
