// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/collective.h>
#include <dealpw/points_in_mesh.h>

#include "driver/problem.h"
#include "mesh/extrusion.h"
#include "mesh/read_mesh.h"
#include "mesh/surfaces/body_geometry.h"
#include "mesh/surfaces/named_bodies.h"
#include "mesh/triangulations.h"
#include "model/crowds.h"
#include "polynomials/simplex_mesh.h"
#include "resolution/limits.h"
#include "resolution/sizing.h"

namespace dealpw::driver
{
  namespace
  {
    BoundaryConditions
    conditions_by_id(const std::vector<Wall> &walls,
                     const Names &names,
                     const std::set<unsigned int> &ids)
    {
      BoundaryConditions conditions;
      for (const Wall &wall : walls)
        {
          const unsigned int id =
            require_id(wall.label, names, ids, "boundary");
          const auto kind =
            wall.kind == Wall::sound_soft ? BoundaryCondition::sound_soft :
            wall.kind == Wall::sound_hard ? BoundaryCondition::sound_hard :
                                            BoundaryCondition::impedance;
          if (!conditions.emplace(id, BoundaryCondition{kind, wall.admittance})
                 .second)
            refuse("boundary id ", id, " is given two conditions");
        }
      return conditions;
    }


    std::map<unsigned int, Substance>
    materials_by_id(const std::map<std::string, Substance> &listed,
                    const Names &names,
                    const std::set<unsigned int> &ids)
    {
      std::map<unsigned int, Substance> materials;
      for (const auto &[label, substance] : listed)
        if (const unsigned int id = require_id(label, names, ids, "material");
            !materials.emplace(id, substance).second)
          refuse("material id ", id, " is given two materials");
      return materials;
    }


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
    , machine(machine)
    , bodies(std::get<dim - 2>(settings.mesh.bodies))
  {
    fail_together(machine.communicator, [&] {
      model.emplace(dim, settings.medium.description);
      in_context(mesh_name(), [&] { load_mesh(); });
      const std::vector<double> &frequencies = settings.angular_frequencies;
      checked_box_cells(
        *std::max_element(frequencies.begin(), frequencies.end()));
    });
  }


  template <int dim>
  std::string
  Problem<dim>::mesh_name() const
  {
    const Settings::Mesh &mesh = settings.mesh;
    return mesh.is_box()     ? "the box" :
           mesh.file.empty() ? "Mesh/Generator " + in_quotes(mesh.generator) :
                               mesh.file.string();
  }


  template <int dim>
  void
  Problem<dim>::load_mesh()
  {
    const Settings::Mesh &mesh = settings.mesh;
    MeshNames names;
    CoarseMesh plain;
    std::set<unsigned int> boundary_ids;
    std::set<unsigned int> material_ids;
    if (mesh.is_box())
      {
        for (unsigned int side = 0; side < 2 * dim; ++side)
          boundary_ids.insert(side);
        material_ids = {0};
        if (bodies)
          {
            names.boundaries = bodies->names;
            for (const auto &entry : bodies->names)
              boundary_ids.insert(entry.second);
          }
      }
    else
      {
        ImportOptions options{{}, {}, mesh.scale, mesh.spheres};
        for (const Wall &wall : settings.boundary.walls)
          options.boundaries.push_back(wall.label);
        for (const auto &material : settings.medium.materials)
          options.materials.push_back(material.first);
        if (mesh.file.empty())
          generate_mesh(mesh.generator, mesh.generator_arguments, coarse_mesh);
        else
          names = read_mesh_file(mesh.file, options, coarse_mesh);
        attach_spheres(mesh.spheres, coarse_mesh);
        plain = to_coarse_mesh(coarse_mesh);
        if (!mesh.file.empty() && mesh.refinements == 0 &&
            settings.request.discretization == Request::automatic)
          simplices =
            polynomials::SimplexMesh<dim>::of(coarse_mesh, mesh.mapping_degree);
        for (const auto &face : plain.boundary_ids)
          boundary_ids.insert(face.second);
        for (const CoarseMesh::Cell &cell : plain.cells)
          material_ids.insert(cell.material_id);
      }
    conditions =
      conditions_by_id(settings.boundary.walls, names.boundaries, boundary_ids);
    if (bodies)
      bodies->complete(conditions);
    materials =
      materials_by_id(settings.medium.materials, names.materials, material_ids);
    for (const std::string &label : settings.output.boundaries)
      reported_boundaries.ids.push_back(
        require_id(label, names.boundaries, boundary_ids, "boundary"));
    if (settings.request.layer_cells != 0U)
      reported_boundaries =
        parts_under_layer(reported_boundaries.ids, plain, conditions);
    if (!mesh.file.empty())
      refuse_cracks(plain, wall_ids(conditions));
    if (!mesh.is_box() && settings.request.layer_cells != 0U &&
        settings.medium.description.files != MediumDescription().files &&
        open_face_inside_box(plain, wall_ids(conditions)))
      refuse("with Medium/File or another file of the medium, the absorbing "
             "layer needs all of the open "
             "boundary on the mesh's bounding box");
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
    const Request &request = settings.request;
    if (!settings.mesh.is_box())
      return {};
    if (request.discretization != Request::automatic)
      return request.discretization == Request::face_modes;

    // Subdomains, refinements and layers that count given cells need those
    // cells.
    return materials.empty() &&
           (settings.mesh.cells.empty() ||
            (request.layer_cells.value_or(0) == 0 &&
             request.solver.subdomains.empty())) &&
           request.adaptive_refinements == 0 &&
           (suits_face_modes(dim,
                             settings.mesh.box,
                             given_cells(),
                             *model,
                             angular_frequency) ||
            (settings.mesh.cells.empty() &&
             has_crowd_at_reflector(dim,
                                    settings.mesh.box,
                                    *model,
                                    conditions,
                                    request.layer_cells != 0U,
                                    angular_frequency,
                                    positions_of(settings.array))));
  }


  template <int dim>
  double
  Problem<dim>::least_speed() const
  {
    return materials.empty() ? model->least_speed(settings.mesh.box) :
                               materials.at(0).speed;
  }


  template <int dim>
  BoxCells
  Problem<dim>::checked_box_cells(const double angular_frequency) const
  {
    const Settings::Mesh &mesh = settings.mesh;
    const Request &request = settings.request;
    if (uses_face_modes(angular_frequency).value_or(true))
      return {given_cells()};
    const BoxCells cells =
      !mesh.cells.empty() ?
        BoxCells{mesh.cells} :
        box_cells(dim,
                  request,
                  mesh.box,
                  *model,
                  conditions,
                  sources.size(),
                  angular_frequency,
                  bodies ? std::optional(
                             bodies->bodies->geometry().planes_of_edges()) :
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
                         angular_frequency / least_speed() * diagonal / 2),
      model->has_few_values(mesh.box),
      settings.medium.absorbs,
      settings.point_sources.size() + settings.incident_directions.size()};
    if (!obstacle(request, machine, size).empty())
      require_feasible(request,
                       machine,
                       size,
                       wavelengths_along(mesh.box,
                                         angular_frequency / least_speed()));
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
      require_feasible(settings.request,
                       machine,
                       {dim,
                        n_cells,
                        first_directions(dim, settings.request, 0)});
    };
    last_domain = in_context(mesh_name(), [&] {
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
                                    coarse_mesh,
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
    for (std::size_t i = 0; i < settings.output.probes.size() && bodies; ++i)
      bodies->bodies->geometry().in_fluid(
        to_point<dim>(settings.output.probes[i]), "probe");
    require_slice_inside(settings.output, domain.box);

    // This refuses a source on a boundary whose power is asked for.
    monopoles.insert(monopoles.end(),
                     settings.point_sources.begin(),
                     settings.point_sources.end());
    faces_of_parts(reported_boundaries,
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
                                reported_boundaries,
                                angular_frequency);
  }


  template <int dim>
  PointMedium<dim>
  Problem<dim>::medium(const double angular_frequency,
                       const Counts &cells) const
  {
    PointMedium<dim> result;
    result.is_uniform = model->is_uniform() && materials.empty();
    result.is_constant_on_cells = model->is_constant_on(cells);
    result.breaks =
      [this, cells, known = std::make_shared<std::optional<GridLines>>()](
        const Box &box) {
        if (!*known)
          *known = model->breaks(box, cells);
        return **known;
      };
    result.is_constant_between_breaks = model->is_constant_between_breaks();
    if (bodies)
      result.bodies = bodies->bodies;
    const bool draws_on_grid =
      model->is_random() && uses_face_modes(angular_frequency).value_or(false);
    result.at = [this,
                 angular_frequency,
                 cells,
                 draws_on_grid](const Domain<dim> &domain,
                                typename Domain<dim>::Cell cell,
                                dealii::Point<dim> point) {
      const auto listed = materials.find(cell->material_id());
      if (draws_on_grid)
        point = center_of_tile(point, domain.box, cells);
      else if (model->is_random())
        {
          // Refining must not draw a new random medium.
          while (cell->level() > drawing_level)
            cell = cell->parent();
          point = domain.sample_point(cell);
        }
      const Substance substance =
        listed != materials.end() ?
          listed->second :
          model->at(to_position<dim>(point), domain.box);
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
    Task<dim> task{[this, chosen](const unsigned int refinements,
                                  const LayerShape &layer) {
                     return make_domain(chosen, refinements, layer);
                   },
                   medium(angular_frequency, cells),
                   conditions,
                   [this](const CellMedium<dim> &medium) {
                     return make_excitations(settings, conditions, medium);
                   },
                   sources.size(),
                   settings.mesh.is_box() &&
                     model->has_few_values(settings.mesh.box),
                   to_points<dim>(settings.output.probes),
                   uses_face_modes(angular_frequency)};

    if (settings.mesh.is_box() && task.medium.is_uniform &&
        conditions.empty() && settings.incident_directions.empty() &&
        !settings.volume_source && settings.array.empty())
      task.only_sources = settings.point_sources;

    task.simplices = simplices;

    // Cells that only say where the medium changes leave face modes their own.
    const bool has_own_cells =
      !cells.empty() && !model->is_random() &&
      settings.request.discretization == Request::face_modes;
    if (task.suits_face_modes.value_or(false) && !has_own_cells)
      {
        task.box = settings.mesh.box;
        task.wave_number =
          angular_frequency / least_speed() *
          (cells.empty() ? std::exp2(settings.mesh.refinements) : 1);
        task.make_grid = [this](const GridLines &lines,
                                const LayerShape &layer) {
          const auto domain = in_context(mesh_name(), [&] {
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
