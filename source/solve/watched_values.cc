// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>

#include "base/points.h"
#include "field/field.h"
#include "methods/limits.h"
#include "solve/watched_values.h"

namespace dealpw::internal
{
  namespace
  {
    /** Quieter values count as this loud, relative to the field's root mean
     * square. */
    constexpr double floor_of_probes = 1e-2;
    constexpr double floor_of_far_field = 1e-3;

    /** The floors rise so that no smaller relative error than this is asked of
     * the field. */
    constexpr double least_error = 1e-7;

    constexpr unsigned int n_directions = 24;


    template <int dim>
    double
    floor_of(const PreparedProblem<dim> &problem,
             const Result<dim> &result,
             const double share)
    {
      return result.typical_value *
             std::clamp(least_error / problem.options.accuracy, share, 1.);
    }


    /**
     * What each value's error is relative to. The quietest tenth may lie on
     * nodes, and counts as loud as the next. A probe on a source has no size.
     */
    std::vector<double>
    sizes_of(const std::vector<Complex> &values, const double floor)
    {
      std::vector<double> sizes(values.size());
      std::transform(
        values.begin(), values.end(), sizes.begin(), [](const Complex value) {
          return std::fmin(std::abs(value), std::numeric_limits<double>::max());
        });
      std::vector<double> ordered = sizes;
      std::sort(ordered.begin(), ordered.end());
      for (double &size : sizes)
        size = std::max({size, floor, ordered[ordered.size() / 10]});
      return sizes;
    }


    /** The root mean square of the relative changes, and the index of the
     * greatest. */
    std::pair<double, std::size_t>
    distance_of(const std::vector<Complex> &poor,
                const std::vector<Complex> &rich,
                const double floor)
    {
      const std::vector<double> sizes = sizes_of(rich, floor);
      double sum = 0;
      std::pair<double, std::size_t> worst;
      for (std::size_t i = 0; i < sizes.size(); ++i)
        if (const double change = std::abs(rich[i] - poor[i]) / sizes[i];
            std::isfinite(change))
          {
            sum += change * change / static_cast<double>(sizes.size());
            worst = std::max(worst, {change, i});
          }
      return {std::sqrt(sum), worst.second};
    }
  } // namespace


  template <int dim>
  void
  watch_values(const PreparedProblem<dim> &problem,
               const WaveField<dim> &field,
               Result<dim> &result)
  {
    if (problem.probes.empty() && !problem.needs_far_field)
      return;
    result.typical_value = field.field().root_mean_square();
    if (!problem.probes.empty())
      result.probe_values = field.point_values(problem.probes);
    if (!problem.needs_far_field)
      return;

    // A spiral covers the circle or the sphere evenly. The echo comes last.
    std::vector<dealii::Tensor<1, dim>> directions;
    for (unsigned int i = 0; i < n_directions; ++i)
      {
        const double angle = i * pi * (3 - std::sqrt(5.));
        const double height = dim == 2 ? 0 : (2 * i + 1.) / n_directions - 1;
        const double radius = std::sqrt(1 - height * height);
        directions.push_back(to_point<dim>(
          {{radius * std::cos(angle), radius * std::sin(angle), height}}));
      }
    if (const auto &incident =
          problem.sources[result.source].incident_direction)
      directions.push_back(-*incident);
    result.far_field = field.far_field(directions);
  }


  template <int dim>
  WatchedDistances
  watched_distances(const PreparedProblem<dim> &problem,
                    const Result<dim> &poor,
                    const Result<dim> &rich)
  {
    WatchedDistances distances;
    std::tie(distances.probes, distances.worst_probe) =
      distance_of(poor.probe_values,
                  rich.probe_values,
                  floor_of(problem, rich, floor_of_probes));

    // The method's estimate is often far too high, so the change must bear it
    // out.
    if (const auto &field = rich.field ? rich.field : poor.field;
        field && !problem.probes.empty())
      {
        const std::vector<double> estimates =
          field->estimate_point_errors(problem.probes);
        std::vector<Complex> doubtful = rich.probe_values;
        for (std::size_t i = 0; i < doubtful.size(); ++i)
          doubtful[i] += std::min(estimates[i],
                                  10 * std::abs(rich.probe_values[i] -
                                                poor.probe_values[i]));
        distances.probes_if_singular =
          distance_of(doubtful,
                      rich.probe_values,
                      floor_of(problem, rich, floor_of_probes))
            .first;
      }

    // The floor is the pattern of a wave that has the floor's size at the rim
    // of the region.
    const double radius = wavelengths_along(problem.bounds, 2 * pi) / 2;
    const double floor = floor_of(problem, rich, floor_of_far_field) *
                         std::pow(radius, (dim - 1) / 2.);
    distances.far_field =
      distance_of(poor.far_field, rich.far_field, floor).first;
    if (rich.far_field.size() > n_directions)
      distances.far_field = std::max(distances.far_field,
                                     distance_of({poor.far_field.back()},
                                                 {rich.far_field.back()},
                                                 floor)
                                       .first);
    return distances;
  }


  template <int dim>
  double
  loudness_of_probes(const PreparedProblem<dim> &problem,
                     const Result<dim> &result)
  {
    double sum = 0;
    for (const double size :
         sizes_of(result.probe_values,
                  floor_of(problem, result, floor_of_probes)))
      sum += std::pow(result.typical_value / size, 2) /
             static_cast<double>(problem.probes.size());
    return sum > 1 ? 1 / std::sqrt(sum) : 1;
  }


  template void
  watch_values(const PreparedProblem<2> &, const WaveField<2> &, Result<2> &);
  template WatchedDistances
  watched_distances(const PreparedProblem<2> &,
                    const Result<2> &,
                    const Result<2> &);
  template double
  loudness_of_probes(const PreparedProblem<2> &, const Result<2> &);

  template void
  watch_values(const PreparedProblem<3> &, const WaveField<3> &, Result<3> &);
  template WatchedDistances
  watched_distances(const PreparedProblem<3> &,
                    const Result<3> &,
                    const Result<3> &);
  template double
  loudness_of_probes(const PreparedProblem<3> &, const Result<3> &);
} // namespace dealpw::internal
