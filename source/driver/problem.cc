// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/points_in_mesh.h>

#include "driver/problem.h"
#include "geometry/surfaces/body_geometry.h"
#include "io/meshes/named_bodies.h"
#include "problem/crowds.h"
#include "resolution/limits.h"
#include "resolution/sizing.h"

namespace dealpw::driver
{
  namespace
  {
    std::vector<Position>
    positions_of(const std::vector<Monopole> &array)
    {
      std::vector<Position> positions;
      positions.reserve(array.size());
      for (const Monopole &monopole : array)
        positions.push_back(monopole.position);
      return positions;
    }


    template <int dim>
    void
    require_inside(const Domain<dim> &domain,
                   const std::vector<Position> &points,
                   const std::string &what)
    {
      for (const Position &point : points)
        if (domain.layer &&
            !domain.layer->interior.point_inside(to_point<dim>(point), 1e-12))
          refuse("the ",
                 what,
                 " at ",
                 describe(point, dim),
                 " is outside the mesh, or in its absorbing layer");
      require_points_in_mesh(*domain.mapping,
                             domain.triangulation,
                             to_points<dim>(points),
                             what);
    }


    /** The center of the one of a box's `counts` tiles that holds a point. */
    template <int dim>
    dealii::Point<dim>
    center_of_tile(dealii::Point<dim> point,
                   const Box &box,
                   const Counts &counts)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          const double width = (box.upper[d] - box.lower[d]) / counts[d];
          point[d] =
            box.lower[d] +
            width * (std::clamp(std::floor((point[d] - box.lower[d]) / width),
                                0.,
                                counts[d] - 1.) +
                     0.5);
        }
      return point;
    }


    void
    require_slice_inside(const Settings::Output &output, const Box &box)
    {
      const unsigned int axis = output.slice_axis;
      if (const auto level = output.slice_position;
          level && (*level < box.lower[axis] || *level > box.upper[axis]))
        refuse("Output/Slice lies outside the mesh, which reaches from ",
               box.lower[axis],
               " to ",
               box.upper[axis]);
    }
  } // namespace


  template <int dim>
  Problem<dim>::Problem(const Settings &settings, const Machine &machine)
    : settings(settings)
    , sources(list_sources(settings))
    , geometry(settings, machine)
    , regions(settings,
              geometry.name,
              geometry.box,
              geometry.names.materials,
              geometry.material_ids)
    , request(settings.request)
    , machine(machine)
  {
    if (!settings.states_frequency &&
        (regions.states_speed || !settings.mesh.file.empty() ||
         geometry.bodies))
      refuse("the frequency is missing; set Frequency in Hz, or Angular "
             "frequency in rad/s");
    request.layer_cells = geometry.layer_cells;
    varies_in_given_cells = !settings.mesh.cells.empty() &&
                            request.discretization == Request::automatic &&
                            !model.follows(settings.mesh.box, given_cells());
    const std::vector<double> &frequencies = settings.angular_frequencies;
    checked_box_cells(
      *std::max_element(frequencies.begin(), frequencies.end()));
  }


  template <int dim>
  Counts
  Problem<dim>::given_cells() const
  {
    Counts cells = settings.mesh.cells;
    for (unsigned int &count : cells)
      count = static_cast<unsigned int>(
        std::min(2e9, count * std::exp2(settings.mesh.refinements)));
    return cells;
  }


  template <int dim>
  std::optional<bool>
  Problem<dim>::uses_face_modes(const double angular_frequency) const
  {
    if (!settings.mesh.is_box())
      return {};
    if (request.discretization != Request::automatic)
      return request.discretization == Request::face_modes;

    if (varies_in_given_cells)
      return true;

    // Subdomains, refinements and layers that count given cells need those
    // cells.
    return (settings.mesh.cells.empty() ||
            (request.layer_cells.value_or(0) == 0 &&
             request.solver.subdomains.empty())) &&
           request.adaptive_refinements == 0 &&
           (suits_face_modes(dim,
                             settings.mesh.box,
                             given_cells(),
                             model,
                             angular_frequency) ||
            (settings.mesh.cells.empty() &&
             has_crowd_at_reflector(dim,
                                    settings.mesh.box,
                                    model,
                                    conditions,
                                    request.layer_cells != 0U,
                                    angular_frequency,
                                    positions_of(settings.array))));
  }


  template <int dim>
  bool
  Problem<dim>::keeps_given_cells() const
  {
    return varies_in_given_cells ||
           (!settings.mesh.cells.empty() && !model.is_random() &&
            request.discretization == Request::face_modes);
  }


  template <int dim>
  BoxCells
  Problem<dim>::checked_box_cells(const double angular_frequency) const
  {
    const Settings::Mesh &mesh = settings.mesh;
    if (uses_face_modes(angular_frequency).value_or(true))
      {
        // Even with one mode on each face, a cell takes kilobytes.
        const double n_cells =
          keeps_given_cells() ? n_samples(given_cells()) : 0;
        if (const std::string reason = face_mode_obstacle(
              request, machine, n_cells, dim * n_cells, 2000 * dim * n_cells);
            !reason.empty())
          refuse("the problem is too large: ", reason);
        return {given_cells()};
      }
    const BoxCells cells =
      !mesh.cells.empty() ?
        BoxCells{mesh.cells} :
        box_cells(dim,
                  request,
                  mesh.box,
                  model,
                  conditions,
                  sources.size(),
                  angular_frequency,
                  geometry.bodies ?
                    std::optional(
                      geometry.bodies->bodies->geometry().planes_of_edges()) :
                    std::nullopt);

    double total = 1;
    double diagonal = 0;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double count = cells.counts[d] * std::exp2(mesh.refinements);
        const auto n_open =
          2 - conditions.count(2 * d) - conditions.count(2 * d + 1);
        total *=
          count + static_cast<double>(n_open * request.layer_cells.value_or(1));
        diagonal =
          std::hypot(diagonal, (mesh.box.upper[d] - mesh.box.lower[d]) / count);
      }
    const ProblemSize size{
      dim,
      total,
      request.directions ?
        *request.directions :
        first_directions(dim,
                         request,
                         angular_frequency /
                           model.least_speed(settings.mesh.box) * diagonal / 2),
      model.has_few_values(mesh.box),
      settings.medium.absorbs,
      settings.point_sources.size() + settings.incident_directions.size()};
    if (!obstacle(request, machine, size).empty())
      require_feasible(request,
                       machine,
                       size,
                       wavelengths_along(mesh.box,
                                         angular_frequency /
                                           model.least_speed(
                                             settings.mesh.box)));
    return cells.refined(mesh.refinements);
  }


  template <int dim>
  typename Domain<dim>::Pointer
  Problem<dim>::make_domain(const BoxCells &cells,
                            const unsigned int refinements,
                            const LayerShape &layer)
  {
    const std::tuple wanted(
      cells.counts, cells.lines, refinements, layer.cells, layer.strength);
    if (last_domain && wanted == last_request)
      return last_domain;
    last_request = wanted;
    last_domain.reset();

    const Settings::Mesh &mesh = settings.mesh;
    const BoxCells refined = cells.refined(refinements);
    const auto check_size = [&](const double n_cells) {
      require_feasible(request,
                       machine,
                       {dim, n_cells, first_directions(dim, request, 0)});
    };
    last_domain = in_context(geometry.name, [&] {
      if (!refined.lines[0].empty())
        return Domain<dim>::of_grid(machine.communicator,
                                    refined.lines,
                                    wall_ids(conditions),
                                    layer);
      return mesh.is_box() ?
               Domain<dim>::of_box(machine.communicator,
                                   mesh.box,
                                   refined.counts,
                                   wall_ids(conditions),
                                   layer) :
               Domain<dim>::of_mesh(machine.communicator,
                                    geometry.mesh,
                                    mesh.refinements + refinements,
                                    mesh.mapping_degree,
                                    wall_ids(conditions),
                                    layer,
                                    check_size);
    });
    drawing_level = last_domain->initial_level - static_cast<int>(refinements);
    check_positions(*last_domain);
    return last_domain;
  }


  template <int dim>
  void
  Problem<dim>::check_positions(const Domain<dim> &domain) const
  {
    require_inside(domain, settings.point_sources, "point source");
    std::vector<Position> monopoles = positions_of(settings.array);
    require_inside(domain, monopoles, "monopole");
    require_inside(domain, settings.output.probes, "probe");
    for (std::size_t i = 0;
         i < settings.output.probes.size() && geometry.bodies;
         ++i)
      geometry.bodies->bodies->geometry().in_fluid(
        to_point<dim>(settings.output.probes[i]), "probe");
    require_slice_inside(settings.output, domain.box);

    // This refuses a source on a boundary whose power is asked for.
    monopoles.insert(monopoles.end(),
                     settings.point_sources.begin(),
                     settings.point_sources.end());
    faces_of_parts(geometry.reported_parts,
                   *domain.mapping,
                   domain.triangulation,
                   domain.layer,
                   to_points<dim>(monopoles));
  }


  template <int dim>
  std::vector<BoundaryFigures>
  Problem<dim>::boundary_figures(const WaveField<dim> &field,
                                 const double angular_frequency) const
  {
    return integrate_boundaries(field,
                                conditions,
                                geometry.reported_parts,
                                angular_frequency);
  }


  template <int dim>
  PointMedium<dim>
  Problem<dim>::medium(const double angular_frequency,
                       const Counts &cells) const
  {
    PointMedium<dim> result;
    result.is_uniform = regions.is_uniform();
    result.is_constant_on_cells = model.is_constant_on(geometry.box, cells);
    result.breaks =
      [this, cells, known = std::make_shared<std::optional<GridLines>>()](
        const Box &box) {
        if (!*known)
          *known = model.breaks(box, cells);
        return **known;
      };
    result.is_constant_between_breaks = model.is_constant_between_breaks();
    if (geometry.bodies)
      result.bodies = geometry.bodies->bodies;
    const bool draws_on_grid =
      model.is_random() && uses_face_modes(angular_frequency).value_or(false);
    result.at = [this,
                 angular_frequency,
                 cells,
                 draws_on_grid](const Domain<dim> &domain,
                                typename Domain<dim>::Cell cell,
                                const dealii::Point<dim> &point) {
      const MediumModel &own = regions[cell->material_id()];
      Substance substance;
      try
        {
          substance = own.at(to_position<dim>(point), domain.box);
        }
      catch (const Error &error)
        {
          if (!domain.gap || !domain.gap(to_position<dim>(point)))
            throw;
          refuse(error.what(),
                 ". That is between the open boundary and the absorbing layer, "
                 "where the formula must say how the medium goes on");
        }
      if (own.is_random())
        {
          // Refining must not draw a new random medium.
          while (!draws_on_grid && cell->level() > drawing_level)
            cell = cell->parent();
          substance.speed =
            own.random_speed(to_position<dim>(
                               draws_on_grid ?
                                 center_of_tile(point, domain.box, cells) :
                                 domain.sample_point(cell)),
                             domain.box);
        }
      return Material{substance.wave_number(angular_frequency),
                      substance.density,
                      substance.density_loss_angle};
    };
    return result;
  }


  template <int dim>
  Task<dim>
  Problem<dim>::task(const double angular_frequency)
  {
    BoxCells chosen;
    fail_together(machine.communicator,
                  [&] { chosen = checked_box_cells(angular_frequency); });
    const Counts &cells = chosen.counts;
    Task<dim> task{
      [this, chosen](const unsigned int refinements, const LayerShape &layer) {
        return make_domain(chosen, refinements, layer);
      },
      medium(angular_frequency, cells),
      conditions,
      [this](const CellMedium<dim> &medium) {
        auto excitations = make_excitations(settings, conditions, medium);
        for (Excitation<dim> &excitation : excitations)
          {
            silence(geometry.unlisted_walls, excitation);
            medium.domain->confine(excitation);
          }
        return excitations;
      },
      sources.size(),
      settings.mesh.is_box() && model.has_few_values(settings.mesh.box),
      to_points<dim>(settings.output.probes),
      uses_face_modes(angular_frequency)};

    if (settings.mesh.is_box() && task.medium.is_uniform &&
        conditions.empty() && settings.incident_directions.empty() &&
        !settings.volume_source && settings.array.empty())
      task.only_sources = settings.point_sources;

    task.simplices = geometry.simplices;

    if (task.suits_face_modes.value_or(false) && !keeps_given_cells())
      {
        task.box = settings.mesh.box;
        task.wave_number =
          angular_frequency / model.least_speed(settings.mesh.box) *
          (cells.empty() ? std::exp2(settings.mesh.refinements) : 1);
        task.make_grid = [this](const GridLines &lines,
                                const LayerShape &layer) {
          const auto domain = in_context(geometry.name, [&] {
            return Domain<dim>::of_grid(machine.communicator,
                                        lines,
                                        wall_ids(conditions),
                                        layer);
          });
          check_positions(*domain);
          return domain;
        };
      }
    return task;
  }


  template class Problem<2>;
  template class Problem<3>;
} // namespace dealpw::driver
