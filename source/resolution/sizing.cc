// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <limits>

#include "resolution/sizing.h"

namespace dealpw::internal
{
  namespace
  {
    // The first harmonic that p waves lack has order m, with p = 2m - 1 in 2D
    // and m² in 3D. On a cell of radius R it weighs about (κR/2)^m / m!. Least
    // squares do better than that weight, by roughly this much.
    double
    tolerated_weight(const Request &request)
    {
      return 0.3 * std::pow(request.accuracy, 2. / 3);
    }


    // κh of the cells that solve fastest, or that the directions can resolve.
    double
    preferred_phase(const unsigned int dimension, const Request &request)
    {
      if (!request.directions)
        return dimension == 2 ? 16 : 4;
      const double p = *request.directions;
      const double m =
        std::min(150., dimension == 2 ? (p + 1) / 2 : std::sqrt(p));
      const double weight = tolerated_weight(request) / 10;
      return 4 * std::pow(weight * std::tgamma(m + 1), 1 / m) /
             std::sqrt(dimension);
    }


    unsigned int
    cells_along(const Box &box, const unsigned int axis, const double width)
    {
      const double n = (box.upper[axis] - box.lower[axis]) / width;
      return static_cast<unsigned int>(
        std::clamp(std::ceil(n - 1e-9), 2., 1e9));
    }
  } // namespace


  unsigned int
  first_directions(const unsigned int dimension,
                   const Request &request,
                   const double phase)
  {
    if (request.directions)
      return *request.directions;
    const unsigned int most = dimension == 2 ? 100 : 16;
    unsigned int m = 0;
    for (double weight = 1;
         m < 4 || (weight > tolerated_weight(request) && m < most);)
      weight *= phase / 2 / ++m;
    // One more than needed in 2D, as an even number makes most terms real.
    return dimension == 2 ? 2 * m : m * m;
  }


  unsigned int
  richer_directions(const unsigned int dimension, const unsigned int directions)
  {
    if (dimension == 2)
      return directions + 2 * std::max(2U, directions / 11);
    const auto m = static_cast<unsigned int>(std::ceil(std::sqrt(directions)));
    return (m + 1) * (m + 1);
  }


  unsigned int
  poorer_directions(const unsigned int dimension, const unsigned int directions)
  {
    if (dimension == 2)
      return std::max(7U, directions) - 2 * std::max(2U, directions / 13);
    const auto m =
      static_cast<unsigned int>(std::sqrt(std::max(9U, directions)));
    return (m - 1) * (m - 1);
  }


  bool
  suits_face_modes(const unsigned int dimension,
                   const Box &box,
                   const Counts &cells,
                   const MediumModel &model,
                   const double angular_frequency)
  {
    if (model.is_uniform() || (!cells.empty() && !model.is_constant_on(cells)))
      return false;

    // Plane waves need cells that follow the medium, and pay if these are large
    // or mostly equal.
    double n_cells = 1;
    double least_phase = std::numeric_limits<double>::max();
    for (unsigned int d = 0; d < dimension; ++d)
      {
        const auto slabs =
          cells.empty() ? model.fitting_slabs(box, d, 1) : cells[d];
        if (!slabs)
          return true;
        n_cells *= *slabs;
        least_phase = std::min(least_phase,
                               (box.upper[d] - box.lower[d]) / *slabs *
                                 angular_frequency / model.least_speed(box));
      }
    return n_cells > 200 && least_phase < (dimension == 2 ? 16 : 6);
  }


  Counts
  box_cells(const unsigned int dimension,
            const Request &request,
            const Box &box,
            const MediumModel &model,
            const double angular_frequency)
  {
    const double wave_number = angular_frequency / model.least_speed(box);
    Counts cells(dimension, 2);
    const auto narrowest = [&] {
      double width = std::numeric_limits<double>::max();
      for (unsigned int d = 0; d < dimension; ++d)
        width = std::min(width, (box.upper[d] - box.lower[d]) / cells[d]);
      return width;
    };

    // The second pass shortens cells that layers have made long and thin.
    double width = preferred_phase(dimension, request) / wave_number;
    bool fits = true;
    for (unsigned int pass = 0; pass < 2; ++pass)
      {
        width = std::min(width, 2 * narrowest());
        for (unsigned int d = 0; d < dimension; ++d)
          {
            const unsigned int least = cells_along(box, d, width);
            const auto slabs =
              least > 10000 ? least : model.fitting_slabs(box, d, least);
            fits = fits && slabs.has_value();
            cells[d] = slabs.value_or(least);
          }
      }

    // No cells fit the medium, so take small ones. Even counts give them
    // parents, against which the error of sampling is measured.
    if (!fits)
      {
        width = std::min({width, 2 / wave_number, narrowest()});
        for (unsigned int d = 0; d < dimension; ++d)
          cells[d] = 2 * cells_along(box, d, 2 * width);
      }
    return cells;
  }
} // namespace dealpw::internal
