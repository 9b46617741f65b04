// SPDX-License-Identifier: LGPL-2.1-or-later

#include "io/meshes/named_bodies.h"
#include "io/parameters/parameter_reader.h"

namespace dealpw::internal
{
  namespace
  {
    SurfaceFiles
    surface_files(const ParameterReader &reader, const Settings &settings)
    {
      SurfaceFiles request{{},
                           settings.mesh.scale,
                           reader.value("Mesh/Fluid").is("inside"),
                           reader.value("Mesh/Fill holes").is("true"),
                           {},
                           settings.options.has_true_facets ?
                             Facets::flat :
                             Facets::automatic};
      for (const std::string &label : settings.boundary_labels())
        request.labels.insert(label);

      for (const ValueReader &item : reader.value("Mesh/Surfaces").items(';'))
        {
          const auto [name, file] = item.labelled(':', "name: file");
          item.require(!file.is(""),
                       "expected 'name: file', but the file is missing");
          item.require(!to_number(name) &&
                         name.find_first_of(".,") == std::string::npos,
                       "a name must not be a number, or have a dot or a comma");
          for (const auto &earlier : request.files)
            item.require(earlier.first != name,
                         "the name " + in_quotes(name) + " is given twice");
          request.files.emplace_back(name,
                                     reader.parameters.find_file(
                                       "Mesh/Surfaces", unquoted(file.text())));
        }
      return request;
    }


    /** Why the field would depend on the size of a box around the bodies; empty
     * if it would not. */
    std::string
    need_for_corners(const Settings &settings, const bool has_fluid_inside)
    {
      const Settings::Medium &medium = settings.medium;
      if (medium.has_files())
        return "a file of the medium fills it";
      if (has_fluid_inside)
        return {};
      for (const Wall &wall : settings.boundary.walls)
        for (const std::string &label : labels_in(wall.label))
          if (to_number(label).value_or(10) < 2 * settings.dimension)
            return "its side " + label + " is a wall";
      if (medium.has_varying_formula() || !medium.random_speeds.empty())
        return "the medium varies, and only what lies in the box counts";
      return {};
    }


    template <int dim>
    void
    read_bodies(const ParameterReader &reader, Settings &settings)
    {
      auto &bodies = std::get<dim - 2>(reader.bodies());
      if (!bodies)
        bodies =
          std::make_shared<NamedBodies<dim>>(surface_files(reader, settings));
      settings.mesh.bodies = reader.bodies();
      if (reader.parameters.is_given("Mesh/Lower corner") ||
          reader.parameters.is_given("Mesh/Upper corner"))
        return bodies->require_in(settings.mesh.box);

      const std::string need =
        need_for_corners(settings, reader.value("Mesh/Fluid").is("inside"));
      reader.value("Mesh/Surfaces")
        .require(need.empty(), "needs the corners of the box, as " + need);
      std::vector<Position> points = settings.output.probes;
      points.insert(points.end(),
                    settings.point_sources.begin(),
                    settings.point_sources.end());
      for (const Monopole &monopole : settings.array)
        points.push_back(monopole.position);
      settings.mesh.box = bodies->surrounding_box(points);
    }
  } // namespace


  void
  read_surfaces(const ParameterReader &reader, Settings &settings)
  {
    reader.needs("Mesh/Fluid", "Mesh/Surfaces");
    reader.needs("Mesh/Fill holes", "Mesh/Surfaces");
    if (reader.value("Mesh/Surfaces").is(""))
      return;
    reader.exclusive("Mesh/File", "Mesh/Surfaces");
    reader.exclusive("Mesh/Generator", "Mesh/Surfaces");
    reader.value("Boundary/Absorbing layer cells")
      .require(settings.boundary.layer_cells == 0U ||
                 !reader.value("Mesh/Fluid").is("inside"),
               "cannot be combined with Mesh/Fluid = inside");
    (settings.dimension == 2 ? read_bodies<2> : read_bodies<3>)(reader,
                                                                settings);
  }
} // namespace dealpw::internal
