// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>
#include <limits>

#include "algebra/tensor_polynomials.h"
#include "base/geometry.h"
#include "methods/face_modes/local/sizing.h"
#include "methods/face_modes/tuning.h"

namespace dealpw::internal::face_modes
{
  namespace
  {
    using namespace sizing_tuning;

    unsigned int
    rounded_up(const double count)
    {
      return static_cast<unsigned int>(
        std::clamp(std::ceil(count - 1e-9), 1., 1e6));
    }


    /** The edges of the tiles: every so many breaks, and then equal parts that
     * are at most `widest`, or wider by up to `excess` times that in all. */
    std::vector<double>
    tile_edges(const std::vector<double> &breaks,
               const unsigned int n_groups,
               const double widest,
               const double excess)
    {
      std::vector<double> edges{0};
      for (std::size_t group = 1; group <= n_groups; ++group)
        {
          const double start = edges.back();
          const double end =
            group == n_groups ?
              1 :
              breaks[group * (breaks.size() + 1) / n_groups - 1];
          const unsigned int n_parts =
            rounded_up((end - start) / widest - excess);
          for (unsigned int part = 1; part < n_parts; ++part)
            edges.push_back(start + (end - start) * part / n_parts);
          edges.push_back(end);
        }
      return edges;
    }


    class Chooser
    {
    public:
      Chooser(const Survey &survey, const Goal &goal)
        : survey(survey)
        , goal(goal)
        , dimension(survey.dimension)
        , fitted(in_2d_and_3d[dimension - 2])
      {
        // Higher degrees need fewer nodes, but cost more on each tile.
        const double digits = -std::log10(goal.accuracy);
        best_degree = goal.degree.value_or(static_cast<unsigned int>(std::min(
          fitted.most_degree, 2.5 + fitted.degree_per_digit * digits)));

        double least_cost = std::numeric_limits<double>::max();
        for (unsigned int group = 1;
             group == 1 || (group <= 2 * most_samples() && !goal.tiles);
             group += 1 + group / 4)
          {
            const Candidate candidate = with_groups_of(group);
            if (candidate.cost < least_cost)
              {
                least_cost = candidate.cost;
                best = candidate;
              }
          }
      }

      CellSize
      result() const
      {
        CellSize size;
        size.tiling.dimension = dimension;
        size.tiling.degree =
          std::clamp<int>(static_cast<int>(best.degree) + goal.surplus,
                          1,
                          greatest_degree);
        for (unsigned int a = 0; a < dimension; ++a)
          {
            size.tiling.axes[a] = make_axis(a, size.tiling.degree);
            size.modes[a] = modes_along(a, goal.surplus);

            // Polynomials converge to a pole at the distance d from the middle
            // of an interval h as exp(-n asinh(2d/h)).
            const auto distance = [&](const double n) {
              return std::min(
                1.5, std::sinh(std::min(2., -std::log(goal.accuracy) / n)) / 2);
            };
            const double length = survey.axes[a].length;
            size.tile_reach = std::max(size.tile_reach,
                                       length * widest_of(best.edges[a]) *
                                         distance(best.degree + 1));
            size.reach = std::max({size.reach,
                                   size.tile_reach,
                                   length * distance(modes_along(a, 0))});
          }
        return size;
      }

    private:
      struct Candidate
      {
        std::array<std::vector<double>, 3> edges;
        unsigned int degree = 1;
        double cost = 1;
      };

      static double
      widest_of(const std::vector<double> &edges)
      {
        double widest = 0;
        for (std::size_t i = 1; i < edges.size(); ++i)
          widest = std::max(widest, edges[i] - edges[i - 1]);
        return widest;
      }

      std::size_t
      most_samples() const
      {
        std::size_t most = 0;
        for (const AxisSurvey &axis : survey.axes)
          most = std::max(most, axis.breaks.size());
        return most;
      }

      /** The phase that the cell must resolve along an axis. */
      double
      phase_along(const unsigned int a,
                  const double power = stretch_power_of_tiles) const
      {
        const AxisSurvey &axis = survey.axes[a];
        const double phase =
          survey.wave_number * axis.length * std::pow(axis.stretch, power);

        return survey.is_box ? std::hypot(phase, static_phase) :
                               bent_factor * phase + bent_phase;
      }

      double
      wave_error(const unsigned int degree, const double phase) const
      {
        const double tail = legendre_tail(degree + 1, phase);
        return tile_error * tail +
               survey.total_phase * tail * tail * 2 / (2 * degree - 1);
      }

      /**
       * The error if the medium's breaks are resolved by `n` polynomials along
       * an axis. It fills this `share` of the cell.
       */
      double
      roughness_error(const unsigned int a,
                      const double n,
                      const double share) const
      {
        const AxisSurvey &axis = survey.axes[a];
        const auto n_samples = static_cast<double>(axis.breaks.size() + 1);
        const double width = axis.length / n_samples;
        const double phase = survey.wave_number * width;

        // How far the resolved frequencies reach beyond the wave's, in radians
        // per sample.
        const double cutoff =
          std::max(least_cutoff * phase,
                   cutoff_per_polynomial * n / n_samples - wave_shift * phase);
        const double square =
          share * (std::pow(axis.kinks * width * width, 2) /
                     (10 * pi * std::pow(cutoff, 5)) +
                   std::pow(axis.density_jumps * phase, 2) /
                     (3 * pi * std::pow(cutoff, 3)) +
                   (axis.is_constant && cutoff < 2 * pi ?
                      std::pow(jump_error * axis.jumps * width * width, 2) :
                      0));
        return std::sqrt(square) + survey.total_phase / 2 * square *
                                     std::pow(1 + cutoff / phase, 2);
      }

      /** The widest tile on which the best degree resolves a wave. */
      double
      widest_tile(const unsigned int a) const
      {
        if (goal.tiles)
          return 1. / *goal.tiles;
        unsigned int n = rounded_up(phase_along(a) / (2 * best_degree));
        while (wave_error(best_degree, phase_along(a) / n) > goal.accuracy &&
               n < 1000)
          ++n;
        return 1. / n;
      }

      Candidate
      with_groups_of(const unsigned int group) const
      {
        Candidate candidate;
        std::array<bool, 3> is_grouped{};
        for (unsigned int a = 0; a < dimension; ++a)
          {
            const std::vector<double> &breaks = survey.axes[a].breaks;
            const unsigned int n_samples = breaks.size() + 1;
            const unsigned int n_groups = goal.tiles ?
                                            std::min(*goal.tiles, n_samples) :
                                            (n_samples + group - 1) / group;
            is_grouped[a] = n_groups < n_samples;
            candidate.edges[a] =
              tile_edges(breaks,
                         n_groups,
                         goal.tiles == n_groups ? 1 : widest_tile(a),
                         goal.tiles ? 0.5 : 0);
          }

        const auto error = [&](const unsigned int degree) {
          double worst = 0;
          for (unsigned int a = 0; a < dimension; ++a)
            {
              const std::vector<double> &edges = candidate.edges[a];
              worst = std::max(
                worst,
                wave_error(degree, phase_along(a) * widest_of(edges)) +
                  (is_grouped[a] ?
                     roughness_margin *
                       roughness_error(a, degree * (edges.size() - 1.), 1) :
                     0));
            }
          return worst;
        };
        unsigned int &degree = candidate.degree;
        degree = goal.degree.value_or(2);
        while (!goal.degree && degree + 2 < greatest_degree &&
               error(degree) > goal.accuracy)
          ++degree;

        // Per tile: a fixed part, the merges of the fronts, and its own front.
        const double n_nodes = std::pow(degree, dimension);
        candidate.cost = fitted.tile_cost +
                         n_nodes * (1 + std::pow(degree / fitted.costly_degree,
                                                 fitted.cost_power));
        for (unsigned int a = 0; a < dimension; ++a)
          candidate.cost *= candidate.edges[a].size() - 1.;
        if (error(degree) > goal.accuracy)
          candidate.cost *= 1e3 * error(degree) / goal.accuracy;
        return candidate;
      }

      unsigned int
      modes_along(const unsigned int a, const int surplus) const
      {
        const auto needed = [&](const double accuracy) {
          // The error of the modes is in a thin sheet along the faces.
          const double phase = phase_along(a, stretch_power_of_modes);
          unsigned int n = std::max(3U, rounded_up(phase / 2));
          while (mode_error * legendre_tail(n, phase) > accuracy * n ||
                 (roughness_error(a, n, mode_sheet / n) >
                    fitted.roughness_allowance * accuracy &&
                  n < 10000))
            ++n;
          return static_cast<int>(n);
        };
        const int usual =
          goal.modes ? static_cast<int>(*goal.modes) : needed(goal.accuracy);
        const int step = fitted.modes_per_step;
        if (surplus < 0)
          return std::max(1,
                          std::min(usual + step * surplus,
                                   goal.modes ?
                                     usual :
                                     needed(goal.accuracy *
                                            std::pow(error_growth, -surplus))));
        return std::max<int>(usual + step * surplus,
                             std::lround(usual *
                                         std::pow(mode_growth, surplus)));
      }

      TileAxis
      make_axis(const unsigned int a, const unsigned int degree) const
      {
        const AxisSurvey &given = survey.axes[a];
        const std::vector<double> &edges = best.edges[a];
        const unsigned int n_tiles = edges.size() - 1;
        std::vector<double> wanted = given.breaks;
        const bool is_unaligned = given.n_crossed > 0 || given.has_hidden_jump;
        const unsigned int n_parts =
          n_tiles * (given.has_hidden_jump ?
                       (dimension == 2 ? 3 * degree : degree) :
                       rounded_up(given.n_crossed / n_tiles));
        for (unsigned int part = 1; part < n_parts && is_unaligned; ++part)
          wanted.push_back(1. * part / n_parts);
        if (given.is_halved)
          wanted.insert(std::lower_bound(wanted.begin(), wanted.end(), 0.5),
                        0.5);

        TileAxis axis{{0}, {0}, 1};
        auto next = wanted.begin();
        for (unsigned int tile = 1; tile <= n_tiles; ++tile)
          {
            for (; next != wanted.end() && *next < edges[tile] - 1e-9; ++next)
              if (*next > axis.cuts.back() + 1e-9)
                axis.cuts.push_back(*next);
            axis.cuts.push_back(edges[tile]);
            axis.first_pieces.push_back(axis.cuts.size() - 1);
          }
        if (given.is_constant)
          return axis;

        // Gauss's rule with r points misses about (δ/2)^2r of a coefficient
        // that changes by δ. The rule must change with the surplus, or a search
        // would not see that error.
        const double change =
          std::clamp(given.jumps / std::pow(survey.wave_number, 2), 1e-9, 0.5) /
          2;
        const int for_medium =
          static_cast<int>(
            rounded_up(std::log(goal.accuracy / (1 + survey.total_phase)) /
                       (2 * std::log(change)))) +
          goal.surplus;
        axis.samples_per_piece = std::max(
          {is_unaligned ? 3 : 2,
           for_medium,
           static_cast<int>(rounded_up((degree + 1.5) * widest_of(axis.cuts) /
                                       widest_of(edges)))});
        return axis;
      }

      const Survey &survey;
      const Goal &goal;
      const unsigned int dimension;
      const ByDimension &fitted;
      unsigned int best_degree = 1;
      Candidate best;
    };
  } // namespace


  CellSize
  choose_size(const Survey &survey, const Goal &goal)
  {
    return Chooser(survey, goal).result();
  }
} // namespace dealpw::internal::face_modes
