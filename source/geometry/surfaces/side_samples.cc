// SPDX-License-Identifier: LGPL-2.1-or-later

#include "geometry/surfaces/cut_cell.h"

// The coordinates s and t are those of SectionLine.

namespace dealpw::internal
{
  using namespace dealii;

  namespace
  {
    /** The integrals of 1, s and t over a part of the unit square. */
    using BinMoments = std::array<double, 3>;

    /** Add the part of the unit square above a line, with the sign of its step
     * in s. The line's s must lie in [0, 1]. */
    void
    add_part_above(const SectionLine &line, BinMoments &moments)
    {
      const auto &[s, t] = line;
      std::array<double, 4> breaks{{0, 0, 0, 1}};
      if (t[0] != t[1])
        for (const unsigned int level : {0, 1})
          breaks[1 + level] =
            std::clamp((level - t[0]) / (t[1] - t[0]), 0., 1.);
      std::sort(breaks.begin(), breaks.end());

      // Between the breaks, the integrands are quadratic.
      for (unsigned int i = 1; i < breaks.size(); ++i)
        for (const double gauss_point :
             {0.5 - std::sqrt(1. / 12), 0.5 + std::sqrt(1. / 12)})
          {
            const double x =
              breaks[i - 1] + gauss_point * (breaks[i] - breaks[i - 1]);
            const double bottom = std::clamp(t[0] + x * (t[1] - t[0]), 0., 1.);
            const double area =
              (breaks[i] - breaks[i - 1]) / 2 * (s[1] - s[0]) * (1 - bottom);
            moments[0] += area;
            moments[1] += area * (s[0] + x * (s[1] - s[0]));
            moments[2] += area * (1 + bottom) / 2;
          }
    }


    struct SideBins
    {
      /** The fluid in each bin, in that bin's unit square. t runs fastest. */
      std::vector<BinMoments>
      fluid(const std::vector<SectionLine> &lines, const bool is_enclosed) const
      {
        const std::size_t n_rows = t.size() - 1;
        std::vector<BinMoments> bins((s.size() - 1) * n_rows);
        for (const SectionLine &line : lines)
          for (std::size_t i = 0; i + 1 < s.size(); ++i)
            {
              SectionLine piece;
              for (const unsigned int end : {0, 1})
                piece.s[end] = std::clamp(line.s[end], s[i], s[i + 1]);
              if (piece.s[0] == piece.s[1])
                continue;
              for (const unsigned int end : {0, 1})
                {
                  piece.t[end] = line.t[0] + (piece.s[end] - line.s[0]) /
                                               (line.s[1] - line.s[0]) *
                                               (line.t[1] - line.t[0]);
                  piece.s[end] = (piece.s[end] - s[i]) / (s[i + 1] - s[i]);
                }
              for (std::size_t j = 0; j < n_rows; ++j)
                {
                  const double height = t[j + 1] - t[j];
                  add_part_above({piece.s,
                                  {{(piece.t[0] - t[j]) / height,
                                    (piece.t[1] - t[j]) / height}}},
                                 bins[i * n_rows + j]);
                }
            }
        if (!is_enclosed)
          for (BinMoments &bin : bins)
            bin = {{1 - bin[0], 0.5 - bin[1], 0.5 - bin[2]}};
        return bins;
      }

      std::vector<double> s;
      std::vector<double> t;
    };
  } // namespace


  template <int dim>
  FacePoints<dim>
  sample_cut_side(const BodyGeometry<dim> &bodies,
                  const TolerantBox<dim> &cell,
                  const unsigned int side,
                  const unsigned int n_bins)
  {
    const unsigned int axis = side / 2;
    const unsigned int t_axis = (axis + 1) % dim;
    const unsigned int s_axis = (axis + 2) % dim;
    const double level =
      side % 2 == 0 ? cell.box.lower_bound(axis) : cell.box.upper_bound(axis);
    const Tensor<1, dim> normal =
      (side % 2 == 0 ? -1. : 1.) * Point<dim>::unit_vector(axis);

    // A wall may lie in the plane, so there must be fluid on both sides of it.
    std::array<std::vector<SectionLine>, 2> sections;
    for (const unsigned int k : {0, 1})
      {
        BoundingBox<dim> plane = cell.box;
        auto &[lower, upper] = plane.get_boundary_points();
        lower[axis] = upper[axis] =
          level + (k == 0 ? -1 : 1) * cell.tolerances[side];
        sections[k] = bodies.section(plane, axis);
      }

    // A small part needs as many points as a large one, so the bins close in on
    // it.
    std::array<double, 4> range{{dim == 2 ? 0 : cell.box.lower_bound(s_axis),
                                 dim == 2 ? 1 : cell.box.upper_bound(s_axis),
                                 cell.box.lower_bound(t_axis),
                                 cell.box.upper_bound(t_axis)}};
    for (unsigned int pass = 0;; ++pass)
      {
        const SideBins bins{bin_edges(range[0],
                                      range[1],
                                      dim == 2 ? 1 : n_bins),
                            bin_edges(range[2], range[3], n_bins)};
        const std::vector<BinMoments> below =
          bins.fluid(sections[0], bodies.has_fluid_inside);
        const std::vector<BinMoments> above =
          bins.fluid(sections[1], bodies.has_fluid_inside);

        FacePoints<dim> rule;
        std::array<double, 4> used{{range[1], range[0], range[3], range[2]}};
        for (std::size_t k = 0; k < below.size(); ++k)
          if (const BinMoments &fluid = std::min(below[k], above[k]);
              fluid[0] > 1e-8)
            {
              const double *const s = &bins.s[k / n_bins];
              const double *const t = &bins.t[k % n_bins];
              Point<dim> point;
              point[s_axis] =
                s[0] + std::clamp(fluid[1] / fluid[0], 0., 1.) * (s[1] - s[0]);
              point[t_axis] =
                t[0] + std::clamp(fluid[2] / fluid[0], 0., 1.) * (t[1] - t[0]);
              point[axis] = level;
              rule.add(point, normal, fluid[0] * (s[1] - s[0]) * (t[1] - t[0]));
              used = {{std::min(used[0], s[0]),
                       std::max(used[1], s[1]),
                       std::min(used[2], t[0]),
                       std::max(used[3], t[1])}};
            }
        if (rule.points.empty() || pass == 1 ||
            (used[1] - used[0]) * (used[3] - used[2]) >
              0.7 * (range[1] - range[0]) * (range[3] - range[2]))
          return rule;
        range = used;
      }
  }


  template FacePoints<2>
  sample_cut_side(const BodyGeometry<2> &,
                  const TolerantBox<2> &,
                  unsigned int,
                  unsigned int);
  template FacePoints<3>
  sample_cut_side(const BodyGeometry<3> &,
                  const TolerantBox<3> &,
                  unsigned int,
                  unsigned int);
} // namespace dealpw::internal
