// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "methods/plane_waves/element/wave_family.h"
#include "resolution/sizing.h"
#include "resolution/solver_costs.h"

namespace dealpw::internal
{
  namespace
  {
    /** Fewer directions gain nothing from the symmetry, and keep their finer
     * steps. */
    constexpr unsigned int least_symmetric_in_2d = 48;


    // The first harmonic that p waves lack has order m, with p = 2m - 1 in 2D
    // and m² in 3D. On a cell of radius R it weighs about (κR/2)^m / m!. Least
    // squares do better than that weight, by roughly this much.
    double
    tolerated_weight(const Request &request)
    {
      return 0.3 * std::pow(request.accuracy, 2. / 3);
    }


    /**
     * The relative error of a space that is symmetric, fitted to plane waves on
     * squares and cubes. m is the first order that it lacks. The local error
     * falls with the distance of m from κR, in units of the width of a Bessel
     * function's turning point, and its square damps the wave at each cell.
     */
    double
    predicted_error(const unsigned int dimension,
                    const unsigned int directions,
                    const double phase,
                    const double path)
    {
      const double m =
        dimension == 2 ? directions / 2. : std::floor(std::sqrt(directions));
      const double excess = (m - phase) / std::cbrt(m);
      const double local =
        std::exp(dimension == 2 ? -0.7 - 0.065 * m - 3.6 * excess :
                                  0.77 - 0.155 * m - 3.35 * excess);
      return local + (dimension == 2 ? 40 : 12) *
                       std::pow(std::min(path, 300.) * local, 2);
    }


    /** The least symmetric set that confirms the next as accurate enough. */
    unsigned int
    symmetric_directions(const unsigned int dimension,
                         const double accuracy,
                         const double phase,
                         const double path)
    {
      unsigned int p = dimension == 2 ? least_symmetric_in_2d : 24;
      for (; richer_directions(dimension, p) < most_directions(dimension);
           p = dimension == 2 ? p + 4 : richer_directions(dimension, p))
        if (const double poor = predicted_error(dimension, p, phase, path);
            poor < 0.05 &&
            0.02 * poor + 2 * predicted_error(dimension,
                                              richer_directions(dimension, p),
                                              phase,
                                              path) <
              (dimension == 2 ? 0.3 : 0.75) * accuracy)
          break;
      return p;
    }


    /** The seconds of a search on cells of this κh, as in SolverCost. */
    double
    search_seconds(const Request &request,
                   const Outlook &outlook,
                   const double phase)
    {
      const unsigned int dimension = outlook.dimension;
      SystemShape shape;
      shape.dimension = dimension;
      shape.cells = 1;
      double inner_cells = 1;
      double radius = 0;
      for (unsigned int d = 0; d < dimension; ++d)
        {
          const double n =
            std::max(2., std::ceil(outlook.sides[d] / phase - 1e-9));
          radius = std::hypot(radius, outlook.sides[d] / n / 2);
          shape.cells *= n + (outlook.has_layer ? 2 : 0);
          inner_cells *= outlook.has_layer ? n : n - 2;
        }
      shape.distinct = outlook.has_equal_cells ? 0 : 1;
      shape.lossy = outlook.absorbs ? 1 : 1 - inner_cells / shape.cells;
      shape.fill = outlook.has_equal_cells ? std::exp2(1. - dimension) : 1;
      shape.is_real_if_lossless = true;
      shape.path = outlook.path * std::sqrt(dimension) / (2 * radius);
      shape.n_excitations = static_cast<double>(outlook.n_excitations);
      shape.tolerance = request.accuracy / 5;

      const unsigned int poor =
        first_directions(dimension, request, radius, shape.path);
      const unsigned int rich = richer_directions(dimension, poor);
      if (rich >= most_directions(dimension))
        return std::numeric_limits<double>::infinity();
      shape.size = rich;
      const double faces = shape.cells * shape.distinct +
                           (outlook.has_layer ? 3 : 1) * std::pow(3, dimension);
      const double loaded_faces =
        shape.n_excitations * (shape.cells - inner_cells + 300);
      const double square = shape.size * shape.size;
      return cost_of(choose_solver(request,
                                   shape,
                                   std::numeric_limits<double>::max()),
                     shape)
               .seconds() +
             faces * square * (shape.size * 2e-10 + 1e-7) +
             loaded_faces * square * 1e-8;
    }
  } // namespace


  unsigned int
  first_directions(const unsigned int dimension,
                   const Request &request,
                   const double phase,
                   const double path)
  {
    if (request.directions)
      return *request.directions;
    unsigned int m = 0;
    for (double weight = 1; m < 4 || (weight > tolerated_weight(request) &&
                                      m < least_symmetric_in_2d / 2);)
      weight *= phase / 2 / ++m;

    // One more than needed in 2D, as an even number makes most terms real.
    if (dimension == 2 ? 2 * m < least_symmetric_in_2d : m == 4 && phase < 1)
      return dimension == 2 ? 2 * m : 16;
    return symmetric_directions(dimension, request.accuracy, phase, path);
  }


  unsigned int
  most_directions(const unsigned int dimension)
  {
    return dimension == 2 ? 400 : 840;
  }


  bool
  has_symmetric_directions(const unsigned int dimension,
                           const Request &request,
                           const unsigned int directions)
  {
    if (directions == request.directions)
      return request.has_symmetric_directions;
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
  preferred_phase(const Request &request, const Outlook &outlook)
  {
    const unsigned int dimension = outlook.dimension;
    if (request.directions)
      {
        const double p = *request.directions;
        const double m =
          std::min(150., dimension == 2 ? (p + 1) / 2 : std::sqrt(p));
        const double weight = tolerated_weight(request) / 10;
        return 4 * std::pow(weight * std::tgamma(m + 1), 1 / m) /
               std::sqrt(dimension);
      }

    // Small cells are cheaper to refine at a singularity, so larger ones must
    // save a noticeable time.
    double best_phase = dimension == 2 ? 16 : 4;
    double best_seconds = search_seconds(request, outlook, best_phase) - 0.3;
    double phase = best_phase;
    while ((phase *= 1.02) < (dimension == 2 ? 200 : 26))
      if (const double seconds = search_seconds(request, outlook, phase);
          seconds < 0.95 * best_seconds)
        std::tie(best_phase, best_seconds) = std::pair(phase, seconds);
    return best_phase;
  }
} // namespace dealpw::internal
