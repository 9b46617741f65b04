// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>

#include "base/text.h"
#include "model/medium_model.h"
#include "model/samples.h"

namespace dealpw::internal
{
  namespace
  {
    // One step of the SplitMix64 generator.
    std::uint64_t
    scramble(std::uint64_t state)
    {
      state += 0x9E3779B97F4A7C15;
      state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
      state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
      return state ^ (state >> 31);
    }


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
        return parse_speeds(read_bytes(description.file),
                            description.samples,
                            description.format);
      });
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
        std::uint64_t hash = scramble(description.seed);
        for (unsigned int d = 0; d < dimension; ++d)
          hash = scramble(
            hash ^ static_cast<std::uint64_t>(fraction(d) * 0x1p24 + 0.381966));
        const std::vector<double> &range = description.random_speeds;
        return range[0] + (range[1] - range[0]) * 0x1p-53 *
                            static_cast<double>(hash >> 11);
      }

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
    bool follows_tiles = cells.size() == description.samples.size();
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
      return *std::min_element(speeds.begin(), speeds.end());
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
} // namespace dealpw::internal
