#include <deal.II/base/types.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "coarse_mesh.h"
#include "sizing.h"

namespace dealpw::driver
{
  namespace
  {
    // The first harmonic that p waves lack has order m, with p = 2m - 1 in 2D
    // and m² in 3D. On a cell of radius R it weighs about (κR/2)^m / m!. Least
    // squares do better than that weight, by roughly this much.
    double
    tolerated_weight(const Settings &settings)
    {
      return 0.3 * std::pow(settings.accuracy, 2. / 3);
    }


    // κh of the cells that solve fastest, or that the directions can resolve.
    double
    preferred_phase(const Settings &settings)
    {
      if (!settings.directions)
        return settings.dimension == 2 ? 16 : 4;
      const double p = *settings.directions;
      const double m =
        std::min(150., settings.dimension == 2 ? (p + 1) / 2 : std::sqrt(p));
      const double weight = tolerated_weight(settings) / 10;
      return 4 * std::pow(weight * std::tgamma(m + 1), 1 / m) /
             std::sqrt(settings.dimension);
    }


    // For each cell and p², as measured in random media.
    double
    bytes_per_block_entry(const Settings &settings, const Size &size)
    {
      if (settings.dimension == 3)
        return 1200;
      const auto &materials = settings.medium.materials;
      const bool is_real =
        size.directions % 2 == 0 && !settings.solver.direct &&
        settings.medium.absorption.is_zero() &&
        std::all_of(materials.begin(), materials.end(), [](const auto &entry) {
          return entry.second.absorption == 0;
        });
      return is_real ? 160 : 280;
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
  first_directions(const Settings &settings, const double phase)
  {
    if (settings.directions)
      return *settings.directions;
    const unsigned int most = settings.dimension == 2 ? 100 : 16;
    unsigned int m = 0;
    for (double weight = 1;
         m < 4 || (weight > tolerated_weight(settings) && m < most);)
      weight *= phase / 2 / ++m;
    // One more than needed in 2D, as an even number makes most terms real.
    return settings.dimension == 2 ? 2 * m : m * m;
  }


  unsigned int
  richer_directions(const unsigned int dimension, const unsigned int directions)
  {
    if (dimension == 2)
      return directions + 2 * std::max(2U, directions / 11);
    const auto m = static_cast<unsigned int>(std::ceil(std::sqrt(directions)));
    return (m + 1) * (m + 1);
  }


  Counts
  box_cells(const Settings &settings,
            const MediumModel &model,
            const double angular_frequency)
  {
    if (!settings.mesh.cells.empty())
      return settings.mesh.cells;

    const Box &box = settings.mesh.box;
    const unsigned int dim = settings.dimension;
    const double wave_number = angular_frequency / model.least_speed(box);
    Counts cells(dim, 2);
    const auto narrowest = [&] {
      double width = std::numeric_limits<double>::max();
      for (unsigned int d = 0; d < dim; ++d)
        width = std::min(width, (box.upper[d] - box.lower[d]) / cells[d]);
      return width;
    };

    // The second pass shortens cells that layers have made long and thin.
    double width = preferred_phase(settings) / wave_number;
    bool fits = true;
    for (unsigned int pass = 0; pass < 2; ++pass)
      {
        width = std::min(width, 2 * narrowest());
        for (unsigned int d = 0; d < dim; ++d)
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
        for (unsigned int d = 0; d < dim; ++d)
          cells[d] = 2 * cells_along(box, d, 2 * width);
      }
    return cells;
  }


  unsigned int
  layers_at(const Settings &settings, const unsigned int side)
  {
    for (const Wall &wall : settings.boundary.walls)
      if (find_id(wall.label, {}) == side)
        return 0;
    return settings.boundary.layer_cells;
  }


  double
  total_cells(const Settings &settings, const Counts &cells)
  {
    double total = 1;
    for (unsigned int d = 0; d < settings.dimension; ++d)
      total *= cells[d] * std::exp2(settings.mesh.refinements) +
               layers_at(settings, 2 * d) + layers_at(settings, 2 * d + 1);
    return total;
  }


  std::string
  obstacle(const Settings &settings, const Machine &machine, const Size &size)
  {
    const double p = size.directions;
    const double unknowns = size.cells * p;
    const std::string subject = join(rounded(size.cells, 10),
                                     " cells with ",
                                     size.directions,
                                     " directions ");

    // deal.II numbers two real unknowns for each, and Trilinos needs a sign.
    const double max_unknowns = std::floor(
      static_cast<double>(
        std::numeric_limits<dealii::types::global_dof_index>::max()) /
      (settings.solver.direct ? 4 : 2));
    if (unknowns > max_unknowns)
      return join(subject,
                  "make ",
                  rounded(unknowns),
                  " unknowns, but the limit of deal.II's index type is ",
                  rounded(max_unknowns),
                  " (see DEAL_II_WITH_64BIT_INDICES)");

    double bytes_per_cell = size.uniform && !settings.solver.direct ?
                              400 * p + 3000 :
                              bytes_per_block_entry(settings, size) * p * p;
    if (settings.is_automatic()) // holds two fields for each source
      bytes_per_cell +=
        32 * p *
        static_cast<double>(settings.point_sources.size() +
                            settings.incident_directions.size());
    if (size.cells * bytes_per_cell > machine.memory)
      return join(subject,
                  "need at least ",
                  rounded(size.cells * bytes_per_cell / 1e9),
                  " GB of memory, but the limit is ",
                  rounded(machine.memory / 1e9),
                  " GB");

    if (settings.is_automatic() && unknowns > settings.max_unknowns)
      return join(subject,
                  "make ",
                  rounded(unknowns),
                  " unknowns, but Maximum unknowns is ",
                  rounded(settings.max_unknowns));
    return {};
  }


  void
  require_feasible(const Settings &settings,
                   const Machine &machine,
                   const Size &size)
  {
    if (const auto reason = obstacle(settings, machine, size); !reason.empty())
      refuse("the problem is too large: ", reason);
  }
} // namespace dealpw::driver
