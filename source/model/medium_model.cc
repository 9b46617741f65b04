// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <utility>

#include "base/random_bits.h"
#include "base/text.h"
#include "model/medium_model.h"
#include "model/samples.h"

namespace dealpw::internal
{
  namespace
  {
    // Points spread evenly over the box, and on no grid that a medium may have.
    Position
    scattered_point(const Box &box, const unsigned int index)
    {
      const Position steps{{std::sqrt(2.), std::sqrt(3.), std::sqrt(7.)}};
      Position point{};
      for (unsigned int d = 0; d < 3; ++d)
        point[d] = box.lower[d] + std::fmod((index + 1) * steps[d], 1.) *
                                    (box.upper[d] - box.lower[d]);
      return point;
    }
  } // namespace


  MediumModel::MediumModel(const unsigned int dimension,
                           MediumDescription given)
    : dimension(dimension)
    , description(std::move(given))
  {
    if (!description.file.empty())
      speeds = in_context(description.file.string(), [&] {
        return SampledSpeeds(description.file,
                             description.samples,
                             description.format);
      });
  }


  double
  MediumModel::interpolated_speed(const Position &fractions) const
  {
    std::array<std::array<std::size_t, 2>, 3> indices{};
    Position shares{};
    for (unsigned int d = 0; d < dimension; ++d)
      {
        const double n = description.samples[d];
        const double t = std::clamp(
          n * (d + 1 == dimension ? 1 - fractions[d] : fractions[d]) - 0.5,
          0.,
          n - 1);
        const auto before = static_cast<std::size_t>(t);
        indices[d] = {
          {before,
           std::min<std::size_t>(before + 1, description.samples[d] - 1)}};
        shares[d] = t - static_cast<double>(before);
      }

    // Differences keep a constant exact, so that equal cells are found.
    std::array<double, 8> corners{};
    for (unsigned int corner = 0; corner < 1U << dimension; ++corner)
      {
        std::size_t index = 0;
        for (unsigned int d = 0; d < dimension; ++d)
          index = index * description.samples[d] + indices[d][corner >> d & 1];
        corners[corner] = speeds[index];
      }
    for (unsigned int d = dimension; d-- > 0;)
      for (unsigned int corner = 0; corner < 1U << d; ++corner)
        corners[corner] +=
          shares[d] * (corners[corner + (1U << d)] - corners[corner]);
    return corners[0];
  }


  double
  MediumModel::drawn_speed(const Position &point, const Box &box) const
  {
    const auto fraction = [&](const unsigned int d) {
      return std::clamp(
        (point[d] - box.lower[d]) / (box.upper[d] - box.lower[d]), 0., 1.);
    };

    if (is_random())
      {
        // The odd offset keeps cell centers away from the rounding's steps.
        std::uint64_t hash = random_bits(description.seed);
        for (unsigned int d = 0; d < dimension; ++d)
          hash = random_bits(
            hash ^ static_cast<std::uint64_t>(fraction(d) * 0x1p24 + 0.381966));
        const std::vector<double> &range = description.random_speeds;
        return range[0] + (range[1] - range[0]) * 0x1p-53 *
                            static_cast<double>(hash >> 11);
      }

    if (description.is_interpolated)
      return interpolated_speed(
        {{fraction(0), fraction(1), dimension == 3 ? fraction(2) : 0}});

    // A center on the line between two samples always takes the later one.
    std::size_t index = 0;
    for (unsigned int d = 0; d < dimension; ++d)
      {
        const std::size_t n = description.samples[d];
        const double t = d + 1 == dimension ? 1 - fraction(d) : fraction(d);
        index =
          index * n +
          std::min(n - 1,
                   static_cast<std::size_t>(t * static_cast<double>(n) + 1e-9));
      }
    return speeds[index];
  }


  Substance
  MediumModel::at(const Position &point, const Box &box) const
  {
    Substance substance = description.formula(point);
    if (is_random() || !speeds.empty())
      substance.speed = drawn_speed(point, box);

    const auto check =
      [&](const char *name, const double value, const bool may_vanish) {
        if (!std::isfinite(value) || value < 0 || (value == 0 && !may_vanish))
          refuse("Medium/",
                 name,
                 " is ",
                 value,
                 " at ",
                 describe(point, dimension),
                 ", but must be finite and ",
                 may_vanish ? "not negative" : "positive");
      };
    check("Wave speed", substance.speed, false);
    check("Density", substance.density, false);
    check("Absorption", substance.absorption, true);
    return substance;
  }


  bool
  MediumModel::is_uniform() const
  {
    return !is_random() && speeds.empty() && description.is_formula_constant;
  }


  bool
  MediumModel::is_random() const
  {
    return !description.random_speeds.empty();
  }


  bool
  MediumModel::is_constant_on(const Counts &cells) const
  {
    bool follows_tiles = !description.is_interpolated &&
                         cells.size() == description.samples.size();
    for (std::size_t d = 0; d < cells.size() && follows_tiles; ++d)
      follows_tiles = cells[d] % description.samples[d] == 0;
    return is_random() || (description.is_formula_constant &&
                           (speeds.empty() || follows_tiles));
  }


  bool
  MediumModel::has_few_values(const Box &box) const
  {
    std::set<double> values;
    for (unsigned int i = 0; i < 256; ++i)
      {
        const Position point = scattered_point(box, i);
        if (const double c = is_random() || !speeds.empty() ?
                               drawn_speed(point, box) :
                               description.formula(point).speed;
            c > 0)
          values.insert(c);
      }
    return values.size() < 16;
  }


  double
  MediumModel::least_speed(const Box &box) const
  {
    if (!speeds.empty())
      return speeds.least;
    double least = at(scattered_point(box, 0), box).speed;
    for (unsigned int i = 1; i < 4096 && !is_uniform(); ++i)
      least = std::min(least, at(scattered_point(box, i), box).speed);
    return least;
  }


  bool
  MediumModel::slabs_fit(const Box &box,
                         const unsigned int axis,
                         const unsigned int n_slabs) const
  {
    const double width = (box.upper[axis] - box.lower[axis]) / n_slabs;
    for (unsigned int line = 0; line < 64; ++line)
      for (unsigned int slab = 0; slab < n_slabs; ++slab)
        {
          const auto sample = [&](const double t) {
            Position point = scattered_point(box, line);
            point[axis] = box.lower[axis] + (slab + t) * width;
            return at(point, box);
          };
          const Substance middle = sample(0.5);
          for (const double t : {1e-7, (line + 0.5) / 64, 1 - 1e-7})
            if (!(sample(t) == middle))
              return false;
        }
    return true;
  }


  std::optional<unsigned int>
  MediumModel::fitting_slabs(const Box &box,
                             const unsigned int axis,
                             const unsigned int least) const
  {
    if (is_uniform())
      return least;
    if (description.is_interpolated)
      return {};
    if (!speeds.empty())
      {
        const unsigned int n = description.samples[axis];
        return (least + n - 1) / n * n;
      }
    for (unsigned int n = least; n <= least + 100; ++n)
      if (slabs_fit(box, axis, n))
        return n;
    return {};
  }


  GridLines
  MediumModel::breaks(const Box &box, const Counts &cells) const
  {
    GridLines lines;
    for (unsigned int d = 0; d < dimension; ++d)
      {
        const double length = box.upper[d] - box.lower[d];
        if (const unsigned int n = is_random() && !cells.empty() ? cells[d] :
                                   speeds.empty()                ? 0 :
                                                    description.samples[d];
            n > 0)
          for (unsigned int i = description.is_interpolated ? 0 : 1; i < n; ++i)
            lines[d].push_back(
              box.lower[d] +
              length * (i + (description.is_interpolated ? 0.5 : 0)) / n);
        if (!description.is_formula_constant)
          for (const double plane : flat_jumps(box, d))
            lines[d].insert(
              std::lower_bound(lines[d].begin(), lines[d].end(), plane), plane);

        // Two lines that differ by rounding would make a sliver of a tile.
        lines[d].erase(std::unique(lines[d].begin(),
                                   lines[d].end(),
                                   [&](const double a, const double b) {
                                     return b - a < 1e-7 * length;
                                   }),
                       lines[d].end());
      }
    return lines;
  }


  std::vector<double>
  MediumModel::flat_jumps(const Box &box, const unsigned int axis) const
  {
    constexpr unsigned int n_lines = 24;
    constexpr unsigned int n_steps = 199;
    const double length = box.upper[axis] - box.lower[axis];
    std::vector<double> found;
    for (unsigned int line = 0; line < n_lines; ++line)
      {
        Position point = scattered_point(box, line);
        const auto sample = [&](const double t) {
          point[axis] = box.lower[axis] + t * length;
          return description.formula(point);
        };
        const auto change = [](const Substance &a, const Substance &b) {
          return std::abs(a.speed / b.speed - 1) +
                 std::abs(a.density / b.density - 1) +
                 std::abs(a.absorption - b.absorption);
        };

        // Halving an interval keeps a jump, and shrinks a smooth change.
        for (unsigned int step = 0; step < n_steps; ++step)
          {
            std::array<double, 2> ends{
              {std::max(1e-6, 1. * step / n_steps),
               std::min(1 - 1e-6, (step + 1.) / n_steps)}};
            std::array<Substance, 2> values{{sample(ends[0]), sample(ends[1])}};
            double size = change(values[0], values[1]);
            for (double before = size; size > 1e-6 && size > 0.6 * before &&
                                       ends[1] - ends[0] > 1e-14;)
              {
                const double middle = (ends[0] + ends[1]) / 2;
                const Substance value = sample(middle);
                const std::size_t moved =
                  change(values[0], value) > change(value, values[1]) ? 1 : 0;
                ends[moved] = middle;
                values[moved] = value;
                before = std::exchange(size, change(values[0], values[1]));
              }
            if (ends[1] - ends[0] <= 1e-14)
              found.push_back(box.lower[axis] + ends[0] * length);
          }
      }

    // A flat jump is met at the same place by two lines or more.
    std::sort(found.begin(), found.end());
    std::vector<double> planes;
    for (std::size_t i = 1; i < found.size(); ++i)
      if (found[i] - found[i - 1] < 1e-11 * length &&
          (planes.empty() || found[i] - planes.back() > 1e-7 * length))
        planes.push_back(found[i]);
    return planes;
  }


  bool
  MediumModel::is_constant_between_breaks() const
  {
    return description.is_formula_constant && !description.is_interpolated;
  }
} // namespace dealpw::internal
