// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "methods/plane_waves/direction_counts.h"
#include "methods/plane_waves/element/wave_family.h"
#include "methods/plane_waves/tuning.h"

namespace dealpw::internal::plane_waves
{
  namespace
  {
    constexpr unsigned int least_symmetric_in_2d =
      tuning::in(2).least_symmetric;


    // The first harmonic that p waves lack has order m, with p = 2m - 1 in 2D
    // and m² in 3D. On a cell of radius R it weighs about (κR/2)^m / m!. Least
    // squares do better than that weight, by roughly this much.
    double
    tolerated_weight(const Options &options)
    {
      return 0.3 * std::pow(options.accuracy, 2. / 3);
    }


    /** The relative error of a symmetric space. See tuning::ByDimension. */
    double
    predicted_error(const unsigned int dimension,
                    const unsigned int directions,
                    const double phase,
                    const double path)
    {
      const double m =
        dimension == 2 ? directions / 2. : std::floor(std::sqrt(directions));
      const double excess = (m - phase) / std::cbrt(m);
      const tuning::ByDimension &fit = tuning::in(dimension);
      const double local =
        std::exp(fit.offset - fit.per_order * m - fit.per_excess * excess);
      return local + fit.damping * std::pow(std::min(path, 300.) * local, 2);
    }


    /** The least symmetric set that confirms the next as accurate enough. */
    unsigned int
    symmetric_directions(const unsigned int dimension,
                         const double accuracy,
                         const double phase,
                         const double path)
    {
      unsigned int p = tuning::in(dimension).least_symmetric;
      for (; richer_directions(dimension, p) <
             tuning::in(dimension).most_directions;
           p = dimension == 2 ? p + 4 : richer_directions(dimension, p))
        if (const double poor = predicted_error(dimension, p, phase, path);
            poor < 0.05 &&
            tuning::margin_of_symmetric_sets.floor * poor +
                tuning::margin_of_symmetric_sets.slope *
                  predicted_error(
                    dimension, richer_directions(dimension, p), phase, path) <
              tuning::in(dimension).aim * accuracy)
          break;
      return p;
    }


  } // namespace


  unsigned int
  first_directions(const unsigned int dimension,
                   const Options &options,
                   const double phase,
                   const double path)
  {
    if (options.directions)
      return *options.directions;
    unsigned int m = 0;
    for (double weight = 1; m < 4 || (weight > tolerated_weight(options) &&
                                      m < least_symmetric_in_2d / 2);)
      weight *= phase / 2 / ++m;

    // One more than needed in 2D, as an even number makes most terms real.
    if (dimension == 2 ? 2 * m < least_symmetric_in_2d : m == 4 && phase < 1)
      return dimension == 2 ? 2 * m : 16;
    return symmetric_directions(dimension, options.accuracy, phase, path);
  }


  bool
  has_symmetric_directions(const unsigned int dimension,
                           const Options &options,
                           const unsigned int directions)
  {
    if (directions == options.directions)
      return options.has_symmetric_directions;
    return (dimension == 3 || directions >= least_symmetric_in_2d) &&
           is_symmetric_count(dimension, directions);
  }


  unsigned int
  richer_directions(const unsigned int dimension, const unsigned int directions)
  {
    if (dimension == 2 && directions + 8 < least_symmetric_in_2d)
      return directions + 2 * std::max(2U, directions / 11);
    if (dimension == 2)
      return (directions + (directions < 200 ? 11 : 15)) / 4 * 4;

    const auto m = static_cast<unsigned int>(std::ceil(std::sqrt(directions)));
    const unsigned int odd = (m + 2) | 1;
    return m <= 4 ? (m + 1) * (m + 1) : odd * odd - 1;
  }


  unsigned int
  poorer_directions(const unsigned int dimension, const unsigned int directions)
  {
    if (dimension == 2 && directions >= least_symmetric_in_2d)
      return (directions - 8) / 4 * 4;
    if (dimension == 2)
      return std::max(7U, directions) - 2 * std::max(2U, directions / 13);

    const auto m =
      static_cast<unsigned int>(std::sqrt(std::max(9U, directions)));
    const unsigned int odd = (m - 2) | 1;
    return m <= 5 ? (m - 1) * (m - 1) : odd * odd - 1;
  }


  double
  resolved_phase(const unsigned int dimension, const Options &options)
  {
    const double p = *options.directions;
    const double m =
      std::min(150., dimension == 2 ? (p + 1) / 2 : std::sqrt(p));
    const double weight = tolerated_weight(options) / 10;
    return 4 * std::pow(weight * std::tgamma(m + 1), 1 / m) /
           std::sqrt(dimension);
  }
} // namespace dealpw::internal::plane_waves
