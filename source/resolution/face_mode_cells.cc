// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "resolution/face_mode_cells.h"
#include "resolution/layer_choice.h"
#include "resolution/limits.h"

namespace dealpw::internal
{
  namespace
  {
    /**
     * The κH of the cells that solve fastest. Larger cells cost more to
     * factorize, and leave less to the solver. Each source has work to do on
     * all of the cells around it.
     */
    template <int dim>
    double
    preferred_phase(const Job<dim> &job)
    {
      return dim == 3 ? 7.5 : job.task.n_excitations > 8 ? 70 : 140;
    }


    /** The lines between cells along an axis. They lie on breaks if there are
     * enough of those. */
    std::vector<double>
    lines_between(const double lower,
                  const double upper,
                  const std::vector<double> &breaks,
                  const unsigned int n_cells)
    {
      std::vector<double> lines{lower};
      const double width = (upper - lower) / n_cells;
      for (unsigned int i = 1; i < n_cells; ++i)
        {
          const double wanted = lower + i * width;
          const auto above = std::lower_bound(breaks.begin(),
                                              breaks.end(),
                                              wanted - 1e-9 * width);
          double line = above == breaks.end() ? upper : *above;
          if (above != breaks.begin() &&
              wanted - above[-1] < line - wanted - 1e-9 * width)
            line = above[-1];
          lines.push_back(std::abs(line - wanted) < 0.3 * width ? line :
                                                                  wanted);
        }
      lines.push_back(upper);
      return lines;
    }


    template <int dim>
    GridLines
    choose_lines(const Job<dim> &job)
    {
      const Task<dim> &task = job.task;
      const GridLines breaks = task.medium.breaks(task.box);
      const double width = preferred_phase(job) / task.wave_number;
      std::array<double, dim> counts{};
      double n_cells = 1;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const double length = task.box.upper[d] - task.box.lower[d];
          const auto n_samples = static_cast<double>(breaks[d].size() + 1);

          // Samples that are much finer than the waves will share tiles.
          const double n_tiles =
            std::min(n_samples, task.wave_number * length / 0.9);
          counts[d] =
            job.request.tiles && n_samples > 1 ?
              std::ceil(n_samples / *job.request.tiles) :
              std::round(
                std::max(length / width,
                         n_tiles /
                           (dim == 2 ? 0.4 * preferred_phase(job) : 6)));
          counts[d] = std::max(counts[d], 2.);
          n_cells *= counts[d];
        }

      // Each cell has dozens of modes, and every rank holds this mesh.
      const double n_modes = dim == 2 ? 100 : 200;
      if (const std::string reason =
            face_mode_obstacle(job.request,
                               job.machine,
                               n_cells,
                               n_cells * n_modes / 4,
                               n_cells * 4 * n_modes * n_modes);
          !reason.empty())
        refuse("the problem is too large: ",
               reason,
               ". The mesh is ",
               rounded(wavelengths_along(task.box, task.wave_number), 4),
               " wavelengths long; check that the mesh, the speeds and the "
               "frequency have consistent units");
      GridLines lines;
      for (unsigned int d = 0; d < dim; ++d)
        lines[d] = lines_between(task.box.lower[d],
                                 task.box.upper[d],
                                 breaks[d],
                                 static_cast<unsigned int>(counts[d]));
      return lines;
    }


    template <int dim>
    CellMedium<dim>
    on_grid(const Job<dim> &job, const double reflection)
    {
      const Request &request = job.request;
      const GridLines lines = choose_lines(job);
      LayerShape layer{request.layer_cells.value_or(1),
                       request.layer_strength.value_or(1)};
      CellMedium<dim> medium =
        varying_medium_on(job, job.task.make_grid(lines, layer));
      if (request.layer_cells)
        return medium;

      // The tiles of a layer grow more slowly with its strength than its depth
      // shrinks.
      const double k = wave_number_in_layer(medium);
      layer.strength = request.layer_strength.value_or(3);
      layer.depth = 0.1 / (k * layer.strength);
      while (layer_echo(dim, job.task.box, k, layer.depth, layer.strength) >
             reflection)
        layer.depth *= 1.05;
      layer.cells = static_cast<unsigned int>(
        std::clamp(std::round(layer.depth * layer.strength / 2 /
                              medium.domain->layer_depth),
                   1.,
                   1000.));
      return varying_medium_on(job, job.task.make_grid(lines, layer));
    }


    template <int dim>
    CellMedium<dim>
    on_given_mesh(const Job<dim> &job, const double reflection)
    {
      const Request &request = job.request;
      unsigned int refinements = 0;
      LayerShape layer{request.layer_cells.value_or(1),
                       request.layer_strength.value_or(1)};
      const auto build = [&] {
        return varying_medium_on(job, job.task.make_domain(refinements, layer));
      };
      CellMedium<dim> medium = build();

      // The greatest phase is that over half a diagonal.
      const double excess =
        medium.greatest_phase() / (0.7 * std::sqrt(dim) * preferred_phase(job));
      const bool has_lone_cell = medium.domain->greatest([](const auto &cell) {
        const auto faces = cell->face_iterators();
        return std::all_of(faces.begin(),
                           faces.end(),
                           [](const auto &face) {
                             return face->at_boundary();
                           }) ?
                 1 :
                 0;
      }) > 0;
      if (has_lone_cell || (request.may_refine && excess > 1))
        {
          refinements = static_cast<unsigned int>(
            std::clamp(std::ceil(std::log2(excess)), 1., 20.));
          if (request.layer_cells)
            layer.cells <<= refinements;
          medium = build();
        }
      if (request.layer_cells)
        return medium;
      layer = choose_layer(medium,
                           reflection,
                           request.layer_strength,
                           job.task.only_sources);
      return build();
    }
  } // namespace


  template <int dim>
  CellMedium<dim>
  varying_medium_on(const Job<dim> &job, typename Domain<dim>::Pointer domain)
  {
    CellMedium<dim> medium(std::move(domain), job.task.medium);

    // A cell's work grows with its nodes, and so with its phase. The layer's
    // tiles are shorter, and complex.
    if (job.machine.n_ranks > 1)
      medium = {medium.domain->balanced([&](const auto &cell) {
                  const double phases =
                    std::pow(std::abs(medium.at(cell).wave_number), dim) *
                    cell->measure();
                  return (medium.domain->in_layer(cell) ? 4 : 1) *
                         (phases + std::pow(4, dim));
                }),
                job.task.medium};
    medium.varying = job.task.medium;
    return medium;
  }


  template <int dim>
  CellMedium<dim>
  face_mode_cells(const Job<dim> &job, const double reflection)
  {
    CellMedium<dim> medium = job.task.make_grid ?
                               on_grid(job, reflection) :
                               on_given_mesh(job, reflection);
    const Domain<dim> &domain = *medium.domain;
    if (!job.request.layer_cells)
      job.observer.progress("layer",
                            join(rounded(domain.layer_depth),
                                 " deep, strength ",
                                 rounded(domain.layer->strength)));
    job.observer.progress("mesh",
                          join(domain.triangulation.n_global_active_cells(),
                               " cells"));
    return medium;
  }


  template CellMedium<2>
  face_mode_cells(const Job<2> &, double);
  template CellMedium<2>
  varying_medium_on(const Job<2> &, Domain<2>::Pointer);
  template CellMedium<3>
  face_mode_cells(const Job<3> &, double);
  template CellMedium<3>
  varying_medium_on(const Job<3> &, Domain<3>::Pointer);
} // namespace dealpw::internal
