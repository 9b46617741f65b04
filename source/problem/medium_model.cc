// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <set>
#include <utility>

#include "base/random_bits.h"
#include "base/text.h"
#include "problem/medium_model.h"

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


    /** Whether those of the planes that are in the box lie between `n` equal
     * slabs of it. */
    bool
    lie_between_slabs(const std::vector<double> &planes,
                      const Box &box,
                      const unsigned int axis,
                      const double n)
    {
      return std::all_of(planes.begin(), planes.end(), [&](const double plane) {
        const double slabs =
          n * (plane - box.lower[axis]) / (box.upper[axis] - box.lower[axis]);
        return slabs < 0 || slabs > n ||
               std::abs(slabs - std::round(slabs)) < 1e-6;
      });
    }


    /** The least number of equal slabs of the box that end wherever the tiles
     * of a file do, if there is a small one. */
    std::optional<unsigned int>
    slabs_of_tiles(const SampleGrid &file,
                   const Box &box,
                   const unsigned int axis)
    {
      const std::vector<double> &planes = file.breaks(axis);
      const double length = box.upper[axis] - box.lower[axis];
      const double width =
        planes.size() > 1 ? planes[1] - planes[0] : length / 2;
      for (const double n :
           {1., std::round(length / width), std::round(2 * length / width)})
        if (n >= 1 && n < 1e9 && lie_between_slabs(planes, box, axis, n))
          return static_cast<unsigned int>(n);
      return {};
    }
  } // namespace


  MediumModel::MediumModel(const unsigned int dimension,
                           MediumDescription given)
    : dimension(dimension)
    , description(std::move(given))
  {
    for (const auto &file : description.files)
      if (file)
        files.push_back(file.get());
  }


  double
  MediumModel::random_speed(const Position &point, const Box &box) const
  {
    std::uint64_t hash = random_bits(description.seed);
    for (unsigned int d = 0; d < dimension; ++d)
      {
        const double fraction =
          std::clamp((point[d] - box.lower[d]) / (box.upper[d] - box.lower[d]),
                     0.,
                     1.);

        // The odd offset keeps cell centers away from the rounding's steps.
        hash = random_bits(
          hash ^ static_cast<std::uint64_t>(fraction * 0x1p24 + 0.381966));
      }
    const std::vector<double> &range = description.random_speeds;
    return range[0] +
           (range[1] - range[0]) * 0x1p-53 * static_cast<double>(hash >> 11);
  }


  Substance
  MediumModel::raw_at(const Position &point, const Box &box) const
  {
    Substance substance = description.formula(point);
    if (is_random())
      substance.speed = random_speed(point, box);
    const std::array<double *, 3> values{
      {&substance.speed, &substance.density, &substance.absorption}};
    for (std::size_t i = 0; i < values.size(); ++i)
      if (const auto &file = description.files[i])
        *values[i] = file->at(point);
    return substance;
  }


  Substance
  MediumModel::at(const Position &point, const Box &box) const
  {
    const Substance substance = raw_at(point, box);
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
    if (!(substance.density_loss_angle >= 0))
      refuse(
        "Medium/Density has the imaginary part ",
        -substance.density * std::sin(substance.density_loss_angle),
        " at ",
        describe(point, dimension),
        ", but that must not be positive, as time runs as exp(+i omega t)");
    return substance;
  }


  bool
  MediumModel::is_uniform() const
  {
    return !is_random() && files.empty() && description.is_formula_constant;
  }


  bool
  MediumModel::is_random() const
  {
    return !description.random_speeds.empty();
  }


  bool
  MediumModel::is_constant_on(const Box &box, const Counts &cells) const
  {
    bool is_constant = description.is_formula_constant && !is_interpolated();
    for (const SampleGrid *const file : files)
      for (unsigned int d = 0; d < dimension; ++d)
        is_constant = is_constant && !cells.empty() &&
                      lie_between_slabs(file->breaks(d), box, d, cells[d]);
    return is_constant;
  }


  bool
  MediumModel::follows(const Box &box, const Counts &cells) const
  {
    if (is_constant_on(box, cells))
      return true;

    // A random speed belongs to a cell, whatever it is at other points.
    MediumDescription steady = description;
    steady.random_speeds.clear();
    const MediumModel rest(dimension, steady);
    const GridLines planes = rest.breaks(box, {});
    for (unsigned int d = 0; d < dimension; ++d)
      if (!lie_between_slabs(planes[d], box, d, cells[d]) ||
          !rest.slabs_fit(box, d, std::min(cells[d], 10000U)))
        return false;
    return true;
  }


  bool
  MediumModel::is_interpolated() const
  {
    return std::any_of(files.begin(),
                       files.end(),
                       [](const SampleGrid *const file) {
                         return file->is_interpolated;
                       });
  }


  bool
  MediumModel::has_few_values(const Box &box) const
  {
    std::set<std::array<double, 3>> values;
    for (unsigned int i = 0; i < 256; ++i)
      if (const Substance substance = raw_at(scattered_point(box, i), box);
          substance.speed > 0)
        values.insert(std::array<double, 3>{
          {substance.speed,
           description.files[1] ? substance.density : 0,
           description.files[2] ? substance.absorption : 0}});
    return values.size() < 16;
  }


  double
  MediumModel::least_speed(const Box &box) const
  {
    if (const auto &speeds = description.files[0])
      return speeds->samples->least;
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
    if (is_interpolated())
      return {};
    std::uint64_t step = 1;
    for (const SampleGrid *const file : files)
      if (const auto n = slabs_of_tiles(*file, box, axis);
          n && std::lcm(step, *n) < 1U << 30)
        step = std::lcm(step, *n);
      else
        return {};
    const std::uint64_t first = (least + step - 1) / step * step;
    if (description.files[0] ||
        (!files.empty() && description.is_formula_constant))
      return first;
    for (std::uint64_t n = first; n <= first + 100; n += step)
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
        const auto add_line = [&](const double line) {
          if (std::min(line - box.lower[d], box.upper[d] - line) >
              1e-7 * length)
            lines[d].push_back(line);
        };
        for (unsigned int i = 1; is_random() && !cells.empty() && i < cells[d];
             ++i)
          add_line(box.lower[d] + length * i / cells[d]);
        for (const SampleGrid *const file : files)
          std::for_each(file->breaks(d).begin(),
                        file->breaks(d).end(),
                        add_line);
        std::sort(lines[d].begin(), lines[d].end());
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
                 std::abs(a.absorption - b.absorption) +
                 std::abs(a.density_loss_angle - b.density_loss_angle);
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
    return description.is_formula_constant && !is_interpolated();
  }
} // namespace dealpw::internal
