// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <numeric>
#include <set>

#include "base/points.h"
#include "base/text.h"
#include "problem/fluid_survey.h"
#include "problem/jump_finder.h"

namespace dealpw::internal
{
  namespace
  {
    /** Points that fill a box evenly, and lie on no grid that a model may have.
     */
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


    /**
     * The flat jumps across an axis that so many lines along it meet. Each line
     * is compared at the ends of the intervals between the `known` planes, or
     * if there are none, of 200 equal ones.
     */
    template <int dim>
    std::vector<double>
    flat_jumps(const Fluid<dim> &fluid,
               const dealii::Triangulation<dim> &mesh,
               const unsigned int axis,
               const double length,
               const double n_lines,
               const std::vector<double> &known)
    {
      const double gap = 1e-11 * length;
      const double lines_in_cell =
        std::max(2., n_lines / std::pow(mesh.n_active_cells(), 1 - 1. / dim));
      std::vector<double> planes;
      double n_searched = 0;
      for (const auto &cell : mesh.active_cell_iterators())
        {
          const auto bounds = cell->bounding_box();
          if (cell->measure() < (1 - 1e-9) * bounds.volume())
            continue;
          const Box box{to_position<dim>(bounds.get_boundary_points().first),
                        to_position<dim>(bounds.get_boundary_points().second)};
          const double lower =
            box.lower[axis] + 1e-6 * bounds.side_length(axis);
          const double upper =
            box.upper[axis] - 1e-6 * bounds.side_length(axis);
          std::set<double> levels(
            std::upper_bound(known.begin(), known.end(), lower),
            std::upper_bound(known.begin(), known.end(), upper));
          for (unsigned int line = 0; line < lines_in_cell; ++line)
            {
              // The lines are staggered, so that together they meet thinner
              // layers.
              if (known.empty())
                {
                  levels.clear();
                  const double step = length / 200;
                  const double first =
                    lower + step * std::fmod(0.6180339887 * ++n_searched, 1.);
                  for (unsigned int i = 0; first + i * step < upper; ++i)
                    levels.insert(first + i * step);
                }
              levels.insert(upper);

              FluidPoint<dim> point{to_point<dim>(scattered_point(box, line)),
                                    cell->material_id(),
                                    cell->center()};
              const auto at = [&](const double x) {
                point.position[axis] = x;
                return fluid.at(point);
              };
              std::vector<double> found;
              JumpFinder finder{at, 1e-14 * length, found};
              double start = lower;
              for (const double end : levels)
                {
                  finder.search(start + gap,
                                end - gap,
                                at(start + gap),
                                at(end - gap));
                  start = end;
                }

              // A flat jump has the same place on a line close by.
              point.position +=
                1e-4 * (to_point<dim>(scattered_point(box, line + 1)) -
                        point.position);
              for (const double x : found)
                if (change_between(at(x - gap), at(x + gap)) > 1e-6)
                  {
                    planes.push_back(x);
                    levels.insert(x);
                  }
            }
        }
      return planes;
    }


    /** The flat sides of the fluid's narrow parts, in a box. */
    template <int dim>
    std::vector<double>
    sides_of_narrow_parts(const Fluid<dim> &fluid,
                          const unsigned int axis,
                          const Box &bounds)
    {
      const double length = bounds.upper[axis] - bounds.lower[axis];
      std::vector<double> planes;
      for (const auto &part :
           fluid.narrow_parts.value_or(std::vector<dealii::BoundingBox<dim>>()))
        {
          dealii::Point<dim> point = part.center();
          const double middle = point[axis];
          const auto at = [&](const double x) {
            point[axis] = std::clamp(x,
                                     bounds.lower[axis] + 1e-9 * length,
                                     bounds.upper[axis] - 1e-9 * length);
            return fluid.at({point});
          };
          std::vector<double> found;
          JumpFinder finder{at, 1e-14 * length, found};
          finder.search(middle - part.side_length(axis),
                        middle,
                        at(middle - part.side_length(axis)),
                        at(middle));
          finder.search(middle,
                        middle + part.side_length(axis),
                        at(middle),
                        at(middle + part.side_length(axis)));
          point += (part.get_boundary_points().second - part.center()) / 3;
          for (const double x : found)
            if (change_between(at(x - 1e-11 * length), at(x + 1e-11 * length)) >
                1e-6)
              planes.push_back(x);
        }
      return planes;
    }
  } // namespace


  template <int dim>
  Substance
  checked_substance(const Fluid<dim> &fluid, const FluidPoint<dim> &point)
  {
    const Substance substance = fluid.at(point);
    const auto require = [&](const bool holds,
                             const char *const name,
                             const double value,
                             const char *const rule) {
      if (!holds || !std::isfinite(value))
        refuse("the ",
               name,
               " is ",
               value,
               " at ",
               describe(to_position<dim>(point.position), dim),
               ", but must be finite and ",
               rule);
    };
    require(substance.speed > 0, "wave speed", substance.speed, "positive");
    require(substance.density > 0, "density", substance.density, "positive");
    require(substance.absorption >= 0,
            "absorption",
            substance.absorption,
            "not negative");
    const double angle = substance.density_loss_angle;
    require(angle >= 0 && angle < pi / 2,
            "imaginary part of the density",
            angle == 0 ? 0 : -substance.density * std::sin(angle),
            "not positive, as time runs as exp(+i omega t). The real part must "
            "be positive");
    return substance;
  }


  template <int dim>
  GridLines
  find_breaks(const Fluid<dim> &fluid,
              const dealii::Triangulation<dim> &mesh,
              const Box &bounds)
  {
    GridLines breaks;
    const auto add = [&](const unsigned int d, std::vector<double> planes) {
      planes.insert(planes.end(), breaks[d].begin(), breaks[d].end());
      std::sort(planes.begin(), planes.end());

      // Planes that differ by rounding would leave a sliver between them.
      breaks[d].clear();
      double last = bounds.lower[d];
      for (const double plane : planes)
        if (std::min(plane - last, bounds.upper[d] - plane) >
            1e-7 * (bounds.upper[d] - bounds.lower[d]))
          last = breaks[d].emplace_back(plane);
    };
    const auto search = [&](const unsigned int d,
                            const double n_lines,
                            const std::vector<double> &known) {
      if (fluid.variation == Fluid<dim>::arbitrary)
        add(
          d,
          flat_jumps(
            fluid, mesh, d, bounds.upper[d] - bounds.lower[d], n_lines, known));
    };
    double n_samples = 1;
    for (unsigned int d = 0; d < dim; ++d)
      {
        add(d, fluid.breaks[d]);
        search(d, 24, {});
        if (mesh.n_active_cells() == 1 && mesh.begin()->material_id() == 0)
          add(d, sides_of_narrow_parts(fluid, d, bounds));
        n_samples *= static_cast<double>(breaks[d].size() + 1);
      }

    // Two columns of a model may differ in a single row, so each row gets lines
    // of its own.
    for (unsigned int d = 0; d < dim; ++d)
      if (const double n_lines = std::min(3 * n_samples, 4e6) /
                                 static_cast<double>(breaks[d].size() + 1);
          n_lines > 24)
        search(d, n_lines, breaks[d]);
    return breaks;
  }


  template <int dim>
  bool
  is_sampled_model(const Fluid<dim> &fluid,
                   const Box &box,
                   const GridLines &breaks)
  {
    double n_tiles = 1;
    for (const std::vector<double> &planes : breaks)
      n_tiles *= static_cast<double>(planes.size() + 1);
    if (n_tiles < 1e3 || n_tiles > 1e8)
      return false;
    for (unsigned int index = 0; index < n_tiles; ++index)
      {
        Box tile = box;
        for (std::size_t d = 0, rest = index; d < dim;
             rest /= breaks[d++].size() + 1)
          {
            const std::size_t i = rest % (breaks[d].size() + 1);
            tile.lower[d] = i == 0 ? box.lower[d] : breaks[d][i - 1];
            tile.upper[d] = i == breaks[d].size() ? box.upper[d] : breaks[d][i];
          }
        const auto at = [&](const unsigned int i) {
          return fluid.at({to_point<dim>(scattered_point(tile, i))});
        };
        const Substance first = at(0);
        for (unsigned int i = 1; i < 1U << dim; ++i)
          if (!(change_between(first, at(i)) == 0))
            return false;
      }
    return true;
  }


  template <int dim>
  FluidInBox<dim>::FluidInBox(Fluid<dim> given,
                              const Box &box,
                              GridLines breaks)
    : box(box)
    , breaks(std::move(breaks))
    , least_speed(std::numeric_limits<double>::max())
    , fluid(std::move(given))
  {
    std::set<double> speeds;
    std::set<double> others;
    for (unsigned int i = 0;
         i < (fluid.variation == Fluid<dim>::uniform ? 1 : 4096);
         ++i)
      {
        const Substance substance = at(scattered_point(box, i));
        least_speed = std::min(least_speed, substance.speed);
        absorption = std::max(absorption, substance.absorption);
        absorbs |= substance.absorption + substance.density_loss_angle > 0;
        if (i < 256)
          {
            speeds.insert(substance.speed);
            others.insert(substance.density * (1 + substance.absorption));
          }
      }
    has_few_values = std::max(speeds.size(), others.size()) < 16;
  }


  template <int dim>
  Substance
  FluidInBox<dim>::at(const Position &point) const
  {
    return checked_substance<dim>(fluid, {to_point<dim>(point)});
  }


  template <int dim>
  bool
  FluidInBox<dim>::is_constant_across_slabs(const unsigned int axis,
                                            const unsigned int n_slabs) const
  {
    const double length = box.upper[axis] - box.lower[axis];
    for (const double plane : breaks[axis])
      if (const double slabs = n_slabs * (plane - box.lower[axis]) / length;
          std::abs(slabs - std::round(slabs)) > 1e-6)
        return false;
    if (fluid.variation != Fluid<dim>::arbitrary)
      return true;
    for (const auto &part :
         fluid.narrow_parts.value_or(std::vector<dealii::BoundingBox<dim>>()))
      for (const double t : {1e-7, 1 - 1e-7})
        {
          // The slab's end is tried off the part's middle, so that a round part
          // fails.
          const Position center = to_position<dim>(part.center());
          Position end = to_position<dim>(
            part.center() +
            (part.get_boundary_points().second - part.center()) / 2);
          end[axis] =
            box.lower[axis] +
            (std::floor(n_slabs * (center[axis] - box.lower[axis]) / length) +
             t) *
              length / n_slabs;
          if (change_between(at(center), at(end)) > 0)
            return false;
        }

    for (unsigned int line = 0; line < 64; ++line)
      for (unsigned int slab = 0; slab < n_slabs; slab += 1 + n_slabs / 10000)
        {
          const auto sample = [&](const double t) {
            Position point = scattered_point(box, line);
            point[axis] = box.lower[axis] + (slab + t) * length / n_slabs;
            return at(point);
          };
          const Substance middle = sample(0.5);
          for (const double t : {1e-7, (line + 0.5) / 64, 1 - 1e-7})
            if (change_between(sample(t), middle) > 0)
              return false;
        }
    return true;
  }


  template <int dim>
  bool
  FluidInBox<dim>::is_constant_on(const Counts &cells) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (!is_constant_across_slabs(d, cells[d]))
        return false;
    return true;
  }


  template <int dim>
  std::optional<unsigned int>
  FluidInBox<dim>::fitting_slabs(const unsigned int axis,
                                 const unsigned int least) const
  {
    // The samples of a model set the step, though the outer ones may be halves.
    const std::vector<double> &planes = breaks[axis];
    const double n_samples =
      planes.size() < 2 ?
        1 :
        (box.upper[axis] - box.lower[axis]) / (planes[1] - planes[0]);
    for (unsigned int n = least; n <= least + 100; ++n)
      if (is_constant_across_slabs(axis, n))
        return n;
    for (const double step : {std::round(n_samples), std::round(2 * n_samples)})
      if (const double n = std::ceil(least / step) * step;
          n < 1e9 &&
          is_constant_across_slabs(axis, static_cast<unsigned int>(n)))
        return static_cast<unsigned int>(n);
    return {};
  }


  template <int dim>
  bool
  FluidInBox<dim>::is_layered() const
  {
    const std::size_t n_planes =
      breaks[0].size() + breaks[1].size() + breaks[2].size();
    unsigned int axis = 0;
    while (axis < dim && breaks[axis].size() < n_planes)
      ++axis;
    if (n_planes == 0 || n_planes > 20 || axis == dim)
      return false;

    for (std::size_t layer = 0;
         layer <= n_planes && fluid.variation == Fluid<dim>::arbitrary;
         ++layer)
      {
        Box slab = box;
        slab.lower[axis] =
          layer == 0 ? box.lower[axis] : breaks[axis][layer - 1];
        slab.upper[axis] =
          layer == n_planes ? box.upper[axis] : breaks[axis][layer];
        const Substance first = at(scattered_point(slab, 0));
        for (unsigned int i = 1; i < 4096; ++i)
          if (change_between(at(scattered_point(slab, i)), first) > 0)
            return false;
        for (const auto &part : fluid.narrow_parts.value_or(
               std::vector<dealii::BoundingBox<dim>>()))
          if (const Position center = to_position<dim>(part.center());
              center[axis] > slab.lower[axis] &&
              center[axis] < slab.upper[axis] &&
              change_between(at(center), first) > 0)
            return false;
      }
    return true;
  }


  template Substance
  checked_substance(const Fluid<2> &, const FluidPoint<2> &);
  template Substance
  checked_substance(const Fluid<3> &, const FluidPoint<3> &);
  template GridLines
  find_breaks(const Fluid<2> &, const dealii::Triangulation<2> &, const Box &);
  template GridLines
  find_breaks(const Fluid<3> &, const dealii::Triangulation<3> &, const Box &);
  template bool
  is_sampled_model(const Fluid<2> &, const Box &, const GridLines &);
  template bool
  is_sampled_model(const Fluid<3> &, const Box &, const GridLines &);
  template class FluidInBox<2>;
  template class FluidInBox<3>;
} // namespace dealpw::internal
