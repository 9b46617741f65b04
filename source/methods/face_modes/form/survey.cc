// SPDX-License-Identifier: LGPL-2.1-or-later

#include "methods/face_modes/form/space.h"
#include "problem/materials.h"

namespace dealpw::internal::face_modes
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    AxisSurvey
    survey_breaks(const VaryingMedium<dim> &medium,
                  const LocalCell<dim> &cell,
                  const unsigned int a)
    {
      AxisSurvey axis;
      axis.length = cell.shape.lengths[a];
      const Tensor<1, dim> side =
        cell.iterator->vertex(1U << a) - cell.iterator->vertex(0);
      for (unsigned int i = 0; i < dim; ++i)
        axis.stretch += (std::abs(cell.stretch[i]) - 1) * std::pow(side[i], 2) /
                        side.norm_square();
      for (const unsigned int f : cell.iterator->face_indices())
        axis.is_halved |= f / 2 != a && cell.iterator->face(f)->has_children();

      const auto between =
        [&](const unsigned int i, const double lower, const double upper) {
          const std::vector<double> &all = medium.breaks[i];
          const double margin = 1e-8 * (upper - lower);
          return std::vector<double>(
            std::upper_bound(all.begin(), all.end(), lower + margin),
            std::upper_bound(all.begin(), all.end(), upper - margin));
        };
      if (cell.shape.is_box)
        {
          const double start = cell.shape.origin[a];
          for (const double plane : between(a, start, start + axis.length))
            axis.breaks.push_back((plane - start) / axis.length);

          // The layer continues the medium unchanged. A mortar's weights also
          // depend on the neighbor, which has the same breaks.
          axis.is_constant =
            medium.is_constant_between_breaks || cell.stretch[a] != 1.;
          return axis;
        }

      const BoundingBox<dim> box = cell.iterator->bounding_box();
      for (unsigned int i = 0; i < dim; ++i)
        axis.n_crossed +=
          between(i, box.lower_bound(i), box.upper_bound(i)).size() *
          std::abs(side[i]) / box.side_length(i);
      return axis;
    }


    /** The middle between each two breaks, or else some points up to the rim.
     */
    std::vector<double>
    survey_points(const AxisSurvey &axis,
                  const bool follows_breaks,
                  const unsigned int least_count)
    {
      std::vector<double> points;
      if (follows_breaks || axis.is_constant)
        for (std::size_t i = 0; i <= axis.breaks.size(); ++i)
          points.push_back(((i > 0 ? axis.breaks[i - 1] : 0) +
                            (i < axis.breaks.size() ? axis.breaks[i] : 1)) /
                           2);
      else
        {
          const auto n =
            std::max(least_count, static_cast<unsigned int>(axis.n_crossed));
          for (unsigned int i = 0; i < n; ++i)
            points.push_back((i + 0.01) / (n - 0.98));
        }
      return points;
    }


    void
    measure_roughness(const std::vector<Material> &materials,
                      const Triple &counts,
                      const unsigned int a,
                      AxisSurvey &axis)
    {
      Triple offset{};
      offset[a] = 1;
      const std::size_t step = flat_index(offset, counts);
      const auto jump = [&](const std::size_t q) {
        const Complex after = materials[q].wave_number;
        const Complex before = materials[q - step].wave_number;
        return after * after - before * before;
      };
      for_each_index(counts, [&](const Triple &i) {
        if (i[a] == 0)
          return;
        const std::size_t q = flat_index(i, counts);
        const Complex density = materials[q].complex_density();
        const Complex previous = materials[q - step].complex_density();
        axis.jumps += std::norm(jump(q));
        axis.kinks += std::norm(i[a] > 1       ? jump(q) - jump(q - step) :
                                counts[a] == 2 ? jump(q) :
                                                 0.);
        axis.density_jumps +=
          4 * std::norm(density - previous) / std::norm(density + previous);
      });
      for (double *const sum : {&axis.jumps, &axis.kinks, &axis.density_jumps})
        *sum = std::sqrt(*sum / static_cast<double>(product_of(counts)));
    }


    /** Whether some line of samples along an axis changes mostly in one step,
     * by 1% or more. */
    bool
    has_step(const std::vector<Material> &materials,
             const Triple &counts,
             const unsigned int a)
    {
      const auto change = [&](Triple i, const unsigned int end) {
        i[a] = end;
        const Material &after = materials[flat_index(i, counts)];
        --i[a];
        const Material &before = materials[flat_index(i, counts)];
        return std::sqrt(
                 std::norm(after.wave_number / before.wave_number - 1.)) +
               density_change(after, before);
      };
      Triple lines = counts;
      lines[a] = 1;
      bool found = false;
      for_each_index(lines, [&](const Triple &line) {
        std::vector<double> changes;
        for (unsigned int end = 1; end < counts[a]; ++end)
          changes.push_back(change(line, end));
        std::sort(changes.begin(), changes.end());
        found = found || changes.back() >
                           std::max(0.01, 30 * changes[changes.size() - 3]);
      });
      return found;
    }
  } // namespace


  template <int dim>
  Survey
  survey_cell(const Space<dim> &space,
              const LocalCell<dim> &cell,
              CellSummary &summary,
              std::array<double, 2> &density_range)
  {
    Survey survey;
    survey.dimension = dim;
    constexpr unsigned int least_count = dim == 2 ? 9 : 5;
    UnitGrid grid;
    UnitGrid finer_grid;
    Triple counts{{1, 1, 1}};
    for (unsigned int a = 0; a < dim; ++a)
      {
        const AxisSurvey &axis = survey.axes[a] =
          survey_breaks(space.medium, cell, a);
        grid[a] = survey_points(axis, !axis.breaks.empty(), least_count);
        finer_grid[a] =
          survey_points(axis, axis.breaks.size() >= least_count, least_count);
        counts[a] = grid[a].size();
        summary.lengths[a] = cell.shape.lengths[a];
        const Tensor<1, dim> side =
          cell.iterator->vertex(1U << a) - cell.iterator->vertex(0);
        summary.stretches[a] = 1;
        for (unsigned int i = 0; i < dim; ++i)
          summary.stretches[a] +=
            (cell.stretch[i] - 1.) * std::pow(side[i], 2) / side.norm_square();
      }
    std::vector<Point<dim>> points = cell.shape.map(grid).points;
    if (finer_grid != grid)
      for (const Point<dim> &point : cell.shape.map(finer_grid).points)
        points.push_back(point);

    std::vector<Material> materials;
    double sum = 0;
    double inverse_density = 0;
    double greatest_square = 0;
    density_range = {{std::numeric_limits<double>::max(), 0}};
    for (const Point<dim> &point : points)
      {
        const auto [k, density, loss_angle] =
          materials.emplace_back(space.material(cell.iterator, point));
        sum += k.real();
        inverse_density += 1 / density;
        greatest_square = std::max(greatest_square, std::norm(k));
        // The two are equal only for one real density.
        density_range = {{std::min(density_range[0],
                                   materials.back().complex_density().real()),
                          std::max(density_range[1], density)}};
      }
    summary.wave_number = sum / static_cast<double>(materials.size());
    summary.density = static_cast<double>(materials.size()) / inverse_density;
    summary.greatest_wave_number = std::sqrt(greatest_square);

    for (unsigned int a = 0; a < dim; ++a)
      if (AxisSurvey &axis = survey.axes[a]; !axis.breaks.empty())
        measure_roughness(materials, counts, a, axis);
      else if (!axis.is_constant && axis.n_crossed == 0)
        axis.has_hidden_jump = has_step(materials, counts, a);
    survey.is_box = cell.shape.is_box;
    return survey;
  }


  template Survey
  survey_cell(const Space<2> &,
              const LocalCell<2> &,
              CellSummary &,
              std::array<double, 2> &);
  template Survey
  survey_cell(const Space<3> &,
              const LocalCell<3> &,
              CellSummary &,
              std::array<double, 2> &);
} // namespace dealpw::internal::face_modes
