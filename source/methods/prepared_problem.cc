// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/grid/grid_generator.h>

#include <dealpw/collective.h>
#include <dealpw/points_in_mesh.h>

#include "base/points.h"
#include "base/text.h"
#include "geometry/contacts.h"
#include "geometry/fitted_mesh.h"
#include "geometry/surfaces/body_geometry.h"
#include "geometry/triangulations.h"
#include "geometry/unlisted_faces.h"
#include "methods/limits.h"
#include "methods/prepared_problem.h"
#include "methods/scan.h"

namespace dealpw::internal
{
  namespace
  {
    template <int dim>
    void
    check_input(const Problem<dim> &problem, const Options &options)
    {
      const auto require = [](const bool holds, const char *const message) {
        if (!holds)
          refuse(message);
      };
      const auto &mesh = problem.mesh;
      require(problem.box.has_value() == !mesh,
              "The problem needs either a box or a mesh.");
      require(!mesh ||
                (mesh->n_levels() > 0 &&
                 mesh->all_reference_cells_are_hyper_cube() &&
                 !dynamic_cast<
                   const dealii::parallel::DistributedTriangulationBase<dim> *>(
                   mesh.get())),
              "The mesh must be a serial Triangulation of quadrilaterals or "
              "hexahedra. A copy of it is distributed.");
      for (unsigned int d = 0; d < dim && problem.box; ++d)
        require(problem.box->side_length(d) > 0,
                "The sides of the box must have positive lengths.");
      require(problem.fluid.at && !problem.sources.empty(),
              "The problem needs a medium and at least one source.");
      for (const Source<dim> &source : problem.sources)
        require(!source.incident_direction ||
                  (source.incident_direction->norm() > 0 &&
                   !source.incident_wave && !source.exact_solution),
                "An incident direction must not be zero, and excludes an "
                "incident wave and an exact solution.");

      if (!(options.accuracy > 0 && options.accuracy < 1))
        refuse("The accuracy is ",
               options.accuracy,
               ", but must be between 0 and 1.");
      require(
        options.cells.empty() ||
          (problem.box && options.cells.size() == dim &&
           std::count(options.cells.begin(), options.cells.end(), 0) == 0),
        "Options::cells needs a box, and a positive number for each axis.");
      require(!options.mapping_degree || (mesh && *options.mapping_degree > 0),
              "Options::mapping_degree needs a mesh, and must be positive.");
      require(std::max(options.refinements, options.adaptive_refinements) <=
                  18 &&
                options.refined_fraction > 0 && options.refined_fraction < 1,
              "There may be at most 18 refinements, and their fraction must be "
              "between 0 and 1.");
      require(options.layer_cells != 0U &&
                options.layer_strength.value_or(1) > 0,
              "The layer's cells and strength must be positive. "
              "Problem::has_absorbing_layer turns it off.");
      require(
        problem.has_absorbing_layer != false ||
          (!options.layer_cells && !options.layer_strength),
        "The options describe an absorbing layer, but the problem has none.");
      for (const dealii::BoundingBox<dim> &part : narrow_parts_of(problem))
        require(width_of(part) > 0,
                "The sides of a narrow part must have positive lengths.");
      require(options.directions || !options.has_symmetric_directions,
              "Options::has_symmetric_directions needs Options::directions.");

      const SolverOptions &solver = options.solver;
      require(solver.subdomains.size() <= 1 ? !solver.geometric_interface :
                                              solver.subdomains.size() == dim,
              "The subdomains need one number, or one for each axis. A "
              "geometric interface needs the latter.");
      require(solver.subdomains.empty() ||
                solver.method == SolverOptions::adaptive_bddc,
              "Subdomains need the solver adaptive_bddc.");
    }
  } // namespace


  BoxCells
  BoxCells::refined(const unsigned int times) const
  {
    const unsigned int parts = 1U << times;
    BoxCells result;
    for (std::size_t d = 0; d < counts.size(); ++d)
      {
        result.counts.push_back(counts[d] * parts);
        for (std::size_t i = 1; i < lines[d].size(); ++i)
          for (unsigned int part = 0; part < parts; ++part)
            result.lines[d].push_back(
              lines[d][i - 1] + (lines[d][i] - lines[d][i - 1]) * part / parts);
        if (!lines[d].empty())
          result.lines[d].push_back(lines[d].back());
      }
    return result;
  }


  template <int dim>
  PreparedProblem<dim>::PreparedProblem(Problem<dim> problem, Options given)
    : Problem<dim>(std::move(problem))
    , options(std::move(given))
    , machine(options.communicator)
    , searches(!options.degree && !options.modes &&
               (!options.directions || (this->box && options.cells.empty())))
    , may_refine(options.cells.empty())
  {
    fail_together(machine.communicator, [&] {
      check_input<dim>(*this, options);
      if (this->box)
        {
          const auto &[lower, upper] = this->box->get_boundary_points();
          dealii::GridGenerator::hyper_rectangle(serial_mesh,
                                                 lower,
                                                 upper,
                                                 true);
          serial_mesh.begin()->set_material_id(0);
        }
      else
        serial_mesh.copy_triangulation(*this->mesh);
      rebind_transfinite_manifolds(serial_mesh);
      in_context(this->name, [&] { complete_boundary(); });
      survey();
    });
  }


  template <int dim>
  void
  PreparedProblem<dim>::survey()
  {
    Fluid<dim> &fluid = this->fluid;
    GridLines breaks =
      this->box ? find_breaks(fluid, serial_mesh, bounds) : GridLines();
    if (this->box && fluid.variation == Fluid<dim>::arbitrary &&
        is_sampled_model(fluid, bounds, breaks))
      fluid.variation = Fluid<dim>::piecewise_constant;
    scan_spacing = scan_for_narrow_parts<dim>(
      *this, serial_mesh, bounds, std::numeric_limits<double>::max());
    if (!this->box)
      return;
    if (scan_spacing > 0 && fluid.narrow_parts && !fluid.narrow_parts->empty())
      breaks = find_breaks(fluid, serial_mesh, bounds);
    fluid_in_box.emplace(fluid, bounds, std::move(breaks));

    // These options and bodies need the cells of a grid.
    if constexpr (dim == 2)
      if (fluid.variation == Fluid<dim>::arbitrary && !this->bodies &&
          options.cells.empty() && !options.directions && !options.tiles &&
          options.solver.subdomains.size() <= 1 &&
          fit_mesh_to_jumps(
            bounds, fluid_in_box->breaks, options.accuracy, fluid, serial_mesh))
        {
          this->mesh = {std::shared_ptr<void>(), &serial_mesh};
          this->box.reset();
          fluid_in_box.reset();
        }
  }


  template <int dim>
  void
  PreparedProblem<dim>::complete_boundary()
  {
    // Data is asked for at the angular frequency 1, which tells as well whether
    // it is zero.
    const auto has_data = [&](BoundaryPoint<dim> point,
                              const unsigned int material_id) {
      return std::any_of(
        this->sources.begin(),
        this->sources.end(),
        [&](const Source<dim> &source) {
          if (source.boundary_wave || !source.boundary_data)
            return source.boundary_wave || source.exact_solution;
          point.wave_number =
            this->fluid.at({point.position, material_id, point.position})
              .at(1)
              .wave_number;
          return source.boundary_data(point) != 0.;
        });
    };
    std::set<unsigned int> listed;
    for (const auto &entry : this->conditions)
      listed.insert(entry.first);

    CoarseMesh plain = to_coarse_mesh(serial_mesh);
    bounds = vertex_box(plain);
    check_contacts(plain, wall_ids(this->conditions));
    UnlistedFaces<dim> open(serial_mesh, plain, this->conditions);
    std::set<unsigned int> holes;
    for (const ClosedHole &hole : open.close_holes(listed, has_data))
      holes.insert(hole.id);
    for (Source<dim> &source : this->sources)
      silence<dim>(holes, source);

    for (const auto &face : serial_mesh.active_face_iterators())
      has_open_faces |=
        face->at_boundary() &&
        law_of_boundary(this->conditions, face->boundary_id()).is_open;
    has_layer =
      this->has_absorbing_layer ?
        *this->has_absorbing_layer :
        options.layer_cells || options.layer_strength ||
          (open.has_fluid_beyond(this->bodies) && !open.any_point(has_data));
    if (has_layer)
      sloping_walls = find_sloping_walls(to_coarse_mesh(serial_mesh),
                                         wall_ids(this->conditions));
  }


  template <int dim>
  typename Domain<dim>::Pointer
  PreparedProblem<dim>::cached(
    const DomainKey &key,
    const std::function<typename Domain<dim>::Pointer()> &make) const
  {
    if (last_domain && key == last_key)
      return last_domain;
    last_domain.reset();
    const typename Domain<dim>::Pointer made = in_context(this->name, make);
    check_positions(*made);
    last_key = key;
    return last_domain = made;
  }


  template <int dim>
  typename Domain<dim>::Pointer
  PreparedProblem<dim>::domain(const BoxCells &cells,
                               const LayerShape &layer) const
  {
    return cached({cells.counts,
                   cells.lines,
                   0,
                   layer.cells,
                   layer.strength,
                   layer.depth,
                   layer.grading},
                  [&] {
                    const std::set<unsigned int> walls =
                      wall_ids(this->conditions);
                    return cells.lines[0].empty() ?
                             Domain<dim>::of_box(machine.communicator,
                                                 bounds,
                                                 cells.counts,
                                                 walls,
                                                 layer) :
                             Domain<dim>::of_grid(machine.communicator,
                                                  cells.lines,
                                                  walls,
                                                  layer);
                  });
  }


  template <int dim>
  typename Domain<dim>::Pointer
  PreparedProblem<dim>::domain(const unsigned int refinements,
                               const LayerShape &layer) const
  {
    return cached({{},
                   {},
                   refinements,
                   layer.cells,
                   layer.strength,
                   layer.depth,
                   layer.grading},
                  [&] {
                    return bare && refinements + layer.cells == 0 ?
                             bare :
                             make_mesh_domain(refinements, layer);
                  });
  }


  template <int dim>
  typename Domain<dim>::Pointer
  PreparedProblem<dim>::bare_domain() const
  {
    if (!bare)
      bare = in_context(this->name, [&] { return make_mesh_domain(0, {}); });
    return bare;
  }


  template <int dim>
  typename Domain<dim>::Pointer
  PreparedProblem<dim>::make_mesh_domain(const unsigned int refinements,
                                         const LayerShape &layer) const
  {
    return Domain<dim>::of_mesh(machine.communicator,
                                serial_mesh,
                                options.refinements,
                                refinements,
                                options.mapping_degree,
                                wall_ids(this->conditions),
                                layer,
                                [&](const double cells) {
                                  require_feasible(options,
                                                   machine,
                                                   least_size_of(dim, cells));
                                });
  }


  template <int dim>
  void
  PreparedProblem<dim>::check_positions(const Domain<dim> &domain) const
  {
    const auto require_inside =
      [&](const std::vector<dealii::Point<dim>> &points,
          const char *const what) {
        for (const dealii::Point<dim> &point : points)
          if (domain.layer &&
              !domain.layer->interior.point_inside(point, 1e-12))
            refuse("the ",
                   what,
                   " at ",
                   describe(to_position<dim>(point), dim),
                   " is outside the mesh, or in its absorbing layer");
        require_points_in_mesh(*domain.mapping,
                               domain.triangulation,
                               points,
                               what);
      };
    std::vector<dealii::Point<dim>> positions;
    for (const Source<dim> &source : this->sources)
      for (const PointSource<dim> &point : source.point_sources)
        positions.push_back(point.position);
    require_inside(positions, "point source");
    require_inside(this->probes, "probe");
    for (std::size_t i = 0; i < this->probes.size() && this->bodies; ++i)
      this->bodies->geometry().in_fluid(this->probes[i], "probe");
  }


  template <int dim>
  Counts
  PreparedProblem<dim>::given_cells() const
  {
    Counts cells = options.cells;
    for (unsigned int &count : cells)
      count = static_cast<unsigned int>(
        std::min(2e9, count * std::exp2(options.refinements)));
    return cells;
  }


  template <int dim>
  LayerShape
  PreparedProblem<dim>::given_layer() const
  {
    return {has_layer ? options.layer_cells.value_or(1) : 0,
            options.layer_strength.value_or(1)};
  }


  template <int dim>
  const GridLines &
  PreparedProblem<dim>::breaks() const
  {
    if (!fluid_in_box && !found_breaks)
      fail_together(machine.communicator, [&] {
        found_breaks = find_breaks(this->fluid, serial_mesh, bounds);
      });
    return fluid_in_box ? fluid_in_box->breaks : *found_breaks;
  }


  template <int dim>
  Material
  Context<dim>::material(const Domain<dim> &domain,
                         const typename Domain<dim>::Cell &cell,
                         const dealii::Point<dim> &point) const
  try
    {
      const FluidPoint<dim> where{point,
                                  cell->material_id(),
                                  domain.is_box ? dealii::Point<dim>() :
                                                  domain.given_center(cell)};
      Material material =
        checked_substance(problem->fluid, where).at(angular_frequency);
      material.wave_number *= Complex(1, -loss);
      return material;
    }
  catch (const Error &error)
    {
      if (!domain.gap || !domain.gap(to_position<dim>(point)))
        throw;
      refuse(error.what(),
             ". That is between the open boundary and the absorbing layer, "
             "where the formula must say how the medium goes on");
    }


  template class PreparedProblem<2>;
  template struct Context<2>;
  template class PreparedProblem<3>;
  template struct Context<3>;
} // namespace dealpw::internal
