// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <limits>

#include "resolution/box_cells.h"
#include "resolution/sizing.h"
#include "resolution/solver_costs.h"

namespace dealpw::internal
{
  namespace
  {
    unsigned int
    cells_along(const Box &box, const unsigned int axis, const double width)
    {
      const double n = (box.upper[axis] - box.lower[axis]) / width;
      return static_cast<unsigned int>(
        std::clamp(std::ceil(n - 1e-9), 2., 1e9));
    }


    /** Lines from end to end of an axis, no more than `width` apart, and on the
     * planes. */
    std::vector<double>
    lines_through(const Box &box,
                  const unsigned int axis,
                  std::vector<double> planes,
                  const double width)
    {
      const double least = planes.empty() ? 2 : 1;
      planes.push_back(box.upper[axis]);
      std::vector<double> lines{box.lower[axis]};
      for (const double end : planes)
        {
          const double start = lines.back();
          const auto n = static_cast<unsigned int>(
            std::clamp(std::ceil((end - start) / width - 1e-9), least, 1e6));
          for (unsigned int i = 1; i < n; ++i)
            lines.push_back(start + (end - start) * i / n);
          lines.push_back(end);
        }
      return lines;
    }


    /**
     * Cells with faces on some of the planes, the earlier ones first. Waves
     * converge far faster on a cell that has a body's edge on its own edge,
     * than on one that reaches around it.
     */
    BoxCells
    cells_on_planes(const unsigned int dimension,
                    const Box &box,
                    const GridLines &planes,
                    double width)
    {
      double longest = 0;
      for (unsigned int d = 0; d < dimension; ++d)
        longest = std::max(longest, box.upper[d] - box.lower[d]);
      width = std::min(width, longest / 3);

      BoxCells cells;
      for (unsigned int d = 0; d < dimension; ++d)
        {
          std::vector<double> taken{box.lower[d], box.upper[d]};
          for (const double level : planes[d])
            if (level > box.lower[d] && level < box.upper[d] &&
                taken.size() < 6 + cells_along(box, d, width) / 2 &&
                std::all_of(taken.begin(), taken.end(), [&](const double old) {
                  return std::abs(level - old) > width / 4;
                }))
              taken.push_back(level);
          std::sort(taken.begin(), taken.end());
          cells.lines[d] =
            lines_through(box, d, {taken.begin() + 1, taken.end() - 1}, width);
          cells.counts.push_back(cells.lines[d].size() - 1);
        }
      return cells;
    }


    /** The planes between them, if the medium is made of a few flat layers. */
    std::optional<GridLines>
    flat_layers(const unsigned int dimension,
                const Box &box,
                const MediumModel &model)
    {
      if (model.is_uniform() || model.is_random())
        return {};
      const GridLines planes = model.breaks(box, {});
      const auto &own = *std::max_element(planes.begin(),
                                          planes.end(),
                                          [](const auto &a, const auto &b) {
                                            return a.size() < b.size();
                                          });
      if (own.empty() || own.size() > 20 ||
          own.size() != planes[0].size() + planes[1].size() + planes[2].size())
        return {};

      const auto axis = static_cast<unsigned int>(&own - planes.data());
      const std::vector<double> lines =
        lines_through(box, axis, own, std::numeric_limits<double>::max());
      const Position steps{{std::sqrt(2.), std::sqrt(3.), std::sqrt(7.)}};
      for (std::size_t layer = 1; layer < lines.size(); ++layer)
        {
          Box slab = box;
          slab.lower[axis] = lines[layer - 1];
          slab.upper[axis] = lines[layer];
          const auto sample = [&](const unsigned int index) {
            Position point{};
            for (unsigned int d = 0; d < dimension; ++d)
              point[d] = slab.lower[d] + std::fmod(index * steps[d], 1.) *
                                           (slab.upper[d] - slab.lower[d]);
            return model.at(point, box);
          };
          const Substance first = sample(1);
          for (unsigned int index = 2; index < 4096; ++index)
            if (!(sample(index) == first))
              return {};
        }
      return planes;
    }


    Outlook
    outlook_of(const unsigned int dimension,
               const Box &box,
               const BoundaryConditions &conditions,
               const double wave_number,
               const double absorption)
    {
      Outlook outlook;
      outlook.dimension = dimension;
      outlook.absorbs = absorption > 0;
      double volume = 1;
      for (unsigned int d = 0; d < dimension; ++d)
        volume *= outlook.sides[d] =
          wave_number * (box.upper[d] - box.lower[d]);
      double area = 0;
      for (unsigned int side = 0; side < 2 * dimension; ++side)
        area +=
          volume / outlook.sides[side / 2] *
          absorbed_share(conditions.count(side) > 0 ? conditions.at(side) :
                                                      BoundaryCondition());
      outlook.path = path_length(dimension,
                                 *std::max_element(outlook.sides.begin(),
                                                   outlook.sides.end()),
                                 volume,
                                 area,
                                 absorption);
      return outlook;
    }
  } // namespace


  BoxCells
  BoxCells::refined(const unsigned int times) const
  {
    BoxCells result = *this;
    for (std::size_t d = 0; d < counts.size(); ++d)
      {
        result.counts[d] <<= times;
        for (std::size_t i = 1; !lines[d].empty() && i <= result.counts[d]; ++i)
          {
            const std::size_t cell = (i - 1) >> times;
            const double rest =
              std::ldexp(static_cast<double>(((cell + 1) << times) - i),
                         -static_cast<int>(times));
            result.lines[d].resize(i);
            result.lines[d].push_back(lines[d][cell + 1] -
                                      rest *
                                        (lines[d][cell + 1] - lines[d][cell]));
          }
      }
    return result;
  }


  bool
  suits_face_modes(const unsigned int dimension,
                   const Box &box,
                   const Counts &cells,
                   const MediumModel &model,
                   const double angular_frequency)
  {
    if (model.is_uniform() ||
        (cells.empty() ? flat_layers(dimension, box, model).has_value() :
                         !model.is_constant_on(box, cells)))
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


  BoxCells
  box_cells(const unsigned int dimension,
            const Request &request,
            const Box &box,
            const MediumModel &model,
            const BoundaryConditions &conditions,
            const std::size_t n_excitations,
            const double angular_frequency,
            const std::optional<GridLines> &edges_of_bodies)
  {
    const double wave_number = angular_frequency / model.least_speed(box);
    Counts cells(dimension, 2);
    const auto narrowest = [&] {
      double width = std::numeric_limits<double>::max();
      for (unsigned int d = 0; d < dimension; ++d)
        width = std::min(width, (box.upper[d] - box.lower[d]) / cells[d]);
      return width;
    };

    Outlook outlook =
      outlook_of(dimension,
                 box,
                 conditions,
                 wave_number,
                 model.is_uniform() ? model.at(box.lower, box).absorption : 0);
    outlook.has_layer = request.layer_cells != 0U;
    outlook.has_equal_cells = model.has_few_values(box);
    outlook.n_excitations = n_excitations;
    double width = preferred_phase(request, outlook) / wave_number;

    // Each cut cell has matrices of its own, which grow fast with its size.
    if (edges_of_bodies)
      {
        width = std::min(width, (dimension == 2 ? 24 : 9) / wave_number);
        if (model.is_uniform() &&
            std::any_of(edges_of_bodies->begin(),
                        edges_of_bodies->end(),
                        [](const auto &planes) { return !planes.empty(); }))
          return cells_on_planes(dimension, box, *edges_of_bodies, width);
      }

    // Flat layers make no corners, so their cells may be as thin as they are.
    // Equal cells are kept if they are nearly as few, as they share more.
    if (const auto planes = flat_layers(dimension, box, model))
      {
        BoxCells layered;
        bool may_be_equal = true;
        for (unsigned int d = 0; d < dimension; ++d)
          {
            layered.lines[d] = lines_through(box, d, (*planes)[d], width);
            const unsigned int count =
              layered.counts.emplace_back(layered.lines[d].size() - 1);
            may_be_equal =
              may_be_equal && count < 10000 &&
              model.fitting_slabs(box, d, cells_along(box, d, width))
                  .value_or(10 * count) <= 1.2 * count + 1;
          }
        if (!may_be_equal)
          return layered;
      }

    // The second pass shortens cells that the medium has made long and thin.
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
    return {cells};
  }
} // namespace dealpw::internal
