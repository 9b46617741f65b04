// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/fe/mapping_q.h>

#include <dealpw/parameter_file.h>

#include "base/points.h"
#include "geometry/triangulations.h"
#include "io/meshes/named_bodies.h"
#include "io/parameters/geometry.h"
#include "io/parameters/narrow_formulas.h"
#include "io/parameters/output_request.h"
#include "io/parameters/parameters.h"
#include "io/parameters/regions.h"

namespace dealpw
{
  using namespace dealpw::internal;

  namespace
  {
    template <int dim>
    Problem<dim>
    make_problem(const Settings &settings,
                 const Geometry<dim> &geometry,
                 const Regions &regions)
    {
      if (!settings.states_frequency &&
          (regions.states_speed || !settings.mesh.file.empty() ||
           geometry.bodies))
        refuse("the frequency is missing; set Frequency in Hz, or Angular "
               "frequency in rad/s");

      Problem<dim> problem;
      problem.name = geometry.name;
      if (settings.mesh.is_box())
        problem.box.emplace(std::pair(to_point<dim>(geometry.box.lower),
                                      to_point<dim>(geometry.box.upper)));
      else
        problem.mesh = geometry.shared_mesh;
      if (geometry.bodies)
        problem.bodies = geometry.bodies->bodies;
      problem.fluid = regions.fluid<dim>();
      problem.conditions = geometry.conditions;
      for (const unsigned int id : geometry.open_ids)
        problem.conditions[id] = {BoundaryCondition::open};
      problem.has_absorbing_layer = geometry.layer_cells != 0U;
      problem.sources =
        make_sources<dim>(settings, geometry.conditions, geometry.box);
      for (Source<dim> &source : problem.sources)
        silence<dim>(geometry.unlisted_walls, source);
      problem.probes = to_points<dim>(settings.output.probes);
      problem.needs_far_field = settings.output.far_field_angles > 0;
      return problem;
    }


    /** Refuse outputs that could not be written after the solve. */
    template <int dim>
    void
    check_output(const OutputRequest &output,
                 const Geometry<dim> &geometry,
                 const Input<dim> &input)
    {
      const double lower = output.box.lower[output.slice_axis];
      const double upper = output.box.upper[output.slice_axis];
      if (const auto level = output.slice_position;
          level && (*level < lower || *level > upper))
        refuse(geometry.name,
               ": Output/Slice lies outside the mesh, which reaches from ",
               lower,
               " to ",
               upper);

      // This refuses a source on a boundary whose power is asked for.
      std::vector<dealii::Point<dim>> positions;
      for (const Source<dim> &source : input.problem.sources)
        for (const PointSource<dim> &point : source.point_sources)
          positions.push_back(point.position);
      if (!positions.empty())
        faces_of_parts<dim>(output.parts,
                            dealii::MappingQ<dim>(
                              input.options.mapping_degree.value_or(
                                mapping_degree_for(geometry.mesh))),
                            geometry.mesh,
                            {},
                            positions);
    }
  } // namespace


  ParameterFile::ParameterFile(const std::filesystem::path &file,
                               const std::vector<std::string> &overrides)
    : settings(
        std::make_shared<Settings>(make_settings(Parameters(file, overrides))))
  {
  }


  void
  ParameterFile::print(const std::filesystem::path &file,
                       const std::vector<std::string> &overrides,
                       std::ostream &out)
  {
    Parameters(file, overrides).print(out);
  }


  unsigned int
  ParameterFile::dimension() const
  {
    return settings->dimension;
  }


  const std::vector<double> &
  ParameterFile::angular_frequencies() const
  {
    return settings->angular_frequencies;
  }


  bool
  ParameterFile::depends_on_frequency() const
  {
    return static_cast<bool>(settings->at_frequency);
  }


  template <int dim>
  Input<dim>
  ParameterFile::read(const std::size_t frequency) const
  {
    if (dim != dimension() || frequency >= angular_frequencies().size())
      refuse("The parameters have the dimension ",
             dimension(),
             " and ",
             angular_frequencies().size(),
             " frequencies, but were asked for the dimension ",
             dim,
             " and the index ",
             frequency,
             ".");
    const Settings own =
      depends_on_frequency() ? settings->at_frequency(frequency) : *settings;
    const Geometry<dim> geometry(own);
    const Regions regions(own,
                          geometry.name,
                          geometry.box,
                          geometry.names.materials,
                          geometry.material_ids);
    const auto output =
      std::make_shared<OutputRequest>(OutputRequest{own.output,
                                                    list_sources(own),
                                                    geometry.reported_parts,
                                                    geometry.reported_labels,
                                                    regions.files,
                                                    regions.gives_power,
                                                    geometry.box});

    Input<dim> input{make_problem(own, geometry, regions),
                     own.options,
                     settings->warnings,
                     settings->notes,
                     output};
    if (geometry.layer_cells == 0U)
      input.options.layer_strength.reset();
    else
      input.options.layer_cells = geometry.layer_cells;
    check_output(*output, geometry, input);

    const auto append = [](std::vector<std::string> &list,
                           const std::vector<std::string> &more) {
      list.insert(list.end(), more.begin(), more.end());
    };
    append(input.warnings, geometry.warnings);
    if (!own.output.boundaries.empty() && !regions.gives_power)
      input.warnings.emplace_back("the powers are left out, as they depend on "
                                  "the density; set Medium/Density");
    append(input.notes, geometry.notes);
    if (const std::string note = add_narrow_parts(own, geometry, input.problem);
        !note.empty())
      input.notes.push_back(note);
    if (input.problem.bodies)
      append(input.notes, input.problem.bodies->repairs());
    return input;
  }

  template Input<2> ParameterFile::read(std::size_t) const;
  template Input<3> ParameterFile::read(std::size_t) const;
} // namespace dealpw
