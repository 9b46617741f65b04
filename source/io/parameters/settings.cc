// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "geometry/coarse_mesh.h"
#include "io/parameters/frequencies.h"
#include "io/parameters/settings.h"

namespace dealpw::internal
{
  namespace
  {
    class SettingsReader : ParameterReader
    {
    public:
      SettingsReader(const Frequencies &frequencies, const std::size_t index)
        : ParameterReader(frequencies.reader_at(index))
      {
        settings.angular_frequencies = {frequencies.angular[index]};
      }

      Settings
      read()
      {
        read_problem();
        read_mesh();
        read_medium(*this, settings);
        read_boundary();
        read_sources();
        read_solver(*this, settings);
        read_discretization();
        read_output(*this, settings);
        read_surfaces(*this, settings);
        copy_remarks(settings);
        settings.input_files = parameters.input_files();
        return settings;
      }

    private:
      void
      read_problem()
      {
        settings.dimension = value("Dimension").integer(2, 3);
        settings.states_frequency = parameters.is_given("Frequency") ||
                                    parameters.is_given("Angular frequency");

        options.directions =
          value("Directions").integer_or("auto", settings.dimension + 1, 1024);
        needs("Direction set", "Directions");
        options.has_symmetric_directions =
          value("Direction set").is("symmetric");
        options.accuracy = value("Accuracy").fraction();
        if (const auto limit = value("Maximum unknowns"); !limit.is("auto"))
          options.max_unknowns = limit.positive();
        const std::map<std::string, ExactSolution> solutions{
          {"none", ExactSolution::none},
          {"duct", ExactSolution::duct},
          {"plane wave", ExactSolution::plane_wave},
          {"point source", ExactSolution::point_source}};
        settings.exact_solution = solutions.at(value("Exact solution").text());
      }

      Position
      corner(const ValueReader &text) const
      {
        const unsigned int dim = settings.dimension;
        const std::size_t n = text.items(',').size() == 1 ? 1 : dim;
        const std::vector<double> numbers = text.numbers(n, n);
        Position point{};
        for (unsigned int d = 0; d < dim; ++d)
          point[d] = numbers[d % n];
        return point;
      }

      void
      read_mesh()
      {
        const unsigned int dim = settings.dimension;
        Settings::Mesh &mesh = settings.mesh;
        exclusive("Mesh/File", "Mesh/Generator");
        needs("Mesh/Generator arguments", "Mesh/Generator");
        mesh.file = parameters.get_file("Mesh/File");
        mesh.bytes_of_file = mesh_bytes();
        mesh.scale = value("Mesh/Scale").positive();
        value("Mesh/Scale")
          .require(mesh.scale == 1 || !mesh.file.empty() ||
                     parameters.is_changed("Mesh/Surfaces"),
                   "needs Mesh/File or Mesh/Surfaces");
        options.has_true_facets = value("Mesh/Facets").is("flat");
        acts_if(!mesh.is_box() || parameters.is_changed("Mesh/Surfaces"),
                "Mesh/Facets",
                "needs a mesh or Mesh/Surfaces");
        mesh.generator = value("Mesh/Generator").text();
        mesh.generator_arguments = value("Mesh/Generator arguments").text();

        for (const char *const path :
             {"Mesh/Lower corner", "Mesh/Upper corner", "Mesh/Cells"})
          acts_if(
            mesh.is_box(),
            path,
            join("describes the box, and cannot be combined with ",
                 mesh.file.empty() ? "Mesh/Generator" : "Mesh/File",
                 "; remove it. Mesh/Scale and Mesh/Refinements change a mesh"));
        acts_if(!mesh.is_box(),
                "Mesh/Mapping degree",
                "needs Mesh/File or Mesh/Generator, as a box has no curves");
        if (mesh.is_box())
          {
            const ValueReader upper = value("Mesh/Upper corner").or_else("1");
            mesh.box = {corner(value("Mesh/Lower corner").or_else("0")),
                        corner(upper)};
            for (unsigned int d = 0; d < dim; ++d)
              upper.require(mesh.box.upper[d] > mesh.box.lower[d],
                            "must exceed the lower corner along every axis");
            if (const auto cells = value("Mesh/Cells"); !cells.is("auto"))
              {
                options.cells = cells.counts(dim);
                options.cells.resize(dim, Counts::value_type{options.cells[0]});
              }
          }

        for (const ValueReader &item : value("Mesh/Spheres").items(';'))
          {
            item.require(!mesh.is_box(), "needs Mesh/File or Mesh/Generator");
            const std::vector<double> x = item.numbers(dim + 1, dim + 1);
            item.require(x[dim] > 0, "a radius must be positive");
            mesh.spheres.push_back(
              {{{x[0], x[1], dim == 3 ? x[2] : 0}}, x[dim]});
          }
        if (!mesh.is_box())
          options.mapping_degree =
            value("Mesh/Mapping degree").integer_or("auto", 1, 10);
        options.refinements = value("Mesh/Refinements").integer(0, 18);
        options.adaptive_refinements =
          value("Mesh/Adaptive refinements").integer(0, 18);
        acts_if(options.adaptive_refinements > 0,
                "Mesh/Refined fraction",
                "needs Mesh/Adaptive refinements");
        options.refined_fraction = value("Mesh/Refined fraction").fraction();
      }

      ComplexExpression
      boundary_data(const std::string &path)
      {
        ComplexExpression data = complex_formula(path, "g", boundary_variables);
        settings.boundary.has_data |= !data[0].is_zero() || !data[1].is_zero();
        return data;
      }

      void
      read_boundary()
      {
        Settings::Boundary &boundary = settings.boundary;
        boundary.open = value("Boundary/Open").text();
        boundary.walls = {
          {value("Boundary/Sound soft").text(), Wall::sound_soft},
          {value("Boundary/Sound hard").text(), Wall::sound_hard}};
        for (const ValueReader &item : value("Boundary/Impedance").items(';'))
          {
            const auto [label, rest] = item.labelled(':', "id: Re eta, Im eta");
            const std::vector<double> eta = rest.numbers(1, 2);
            boundary.walls.push_back(
              {label, Wall::impedance, {eta[0], eta.size() > 1 ? eta[1] : 0}});
          }

        needs("Boundary/Sound soft data", "Boundary/Sound soft");
        needs("Boundary/Sound hard data", "Boundary/Sound hard");
        boundary.impedance_data = boundary_data("Boundary/Impedance data");
        boundary.sound_soft_data = boundary_data("Boundary/Sound soft data");
        boundary.sound_hard_data = boundary_data("Boundary/Sound hard data");
        boundary.states_layer =
          parameters.is_given("Boundary/Absorbing layer cells");
        boundary.layer_cells = value("Boundary/Absorbing layer cells")
                                 .or_else("0")
                                 .integer_or("auto", 0, 1000);
        if (!boundary.states_layer &&
            parameters.is_changed("Boundary/Absorbing layer strength"))
          {
            boundary.states_layer = true;
            boundary.layer_cells.reset();
          }
        acts_if(boundary.layer_cells != 0U,
                "Boundary/Absorbing layer strength",
                "cannot be combined with Absorbing layer cells = 0");
        if (const auto strength = value("Boundary/Absorbing layer strength");
            !strength.is("auto"))
          options.layer_strength = strength.positive();
        value("Boundary/Impedance data")
          .require(boundary.layer_cells == 0U ||
                     parameters.is_changed("Boundary/Impedance") ||
                     (boundary.impedance_data[0].is_zero() &&
                      boundary.impedance_data[1].is_zero()),
                   "has no boundary to act on, as the absorbing layer replaces "
                   "the open one");
      }

      void
      read_sources()
      {
        const ValueReader directions = value("Sources/Incident directions");
        settings.point_sources =
          points("Sources/Points", "Sources/Point file", settings.dimension);
        settings.incident_directions = directions.points(settings.dimension);
        for (Position &d : settings.incident_directions)
          {
            const double length = std::hypot(d[0], d[1], d[2]);
            directions.require(length > 0, "a direction must not be zero");
            for (double &component : d)
              component /= length;
          }

        if (const auto file = parameters.get_file("Sources/Array");
            !file.empty())
          {
            const unsigned int dim = settings.dimension;
            const NumberTable &rows =
              table("Sources/Array",
                    file,
                    point_columns(dim, {"re", "im", "shot"}),
                    {"shot"});
            for (std::size_t row = 0; row < rows.n_rows(); ++row)
              settings.array.push_back({rows.point(row, dim),
                                        {rows(row, dim), rows(row, dim + 1)},
                                        rows.places.back() ?
                                          std::optional(rows(row, dim + 2)) :
                                          std::nullopt});
          }
        exclusive("Exact solution", "Sources/Array");

        const ComplexExpression f =
          complex_formula("Sources/Volume source", "f", medium_variables);
        if (!f[0].is_zero() || !f[1].is_zero())
          settings.volume_source = f;
        value("Sources/Volume source")
          .require(!settings.volume_source ||
                     settings.exact_solution == ExactSolution::none,
                   "does not fit the Exact solution");

        const auto allows = [&](const ExactSolution kind) {
          return settings.exact_solution == ExactSolution::none ||
                 settings.exact_solution == kind;
        };
        for (const char *const path : {"Sources/Points", "Sources/Point file"})
          value(path).require(!parameters.is_changed(path) ||
                                allows(ExactSolution::point_source),
                              "does not fit the Exact solution");
        directions.require(directions.is("") ||
                             allows(ExactSolution::plane_wave),
                           "does not fit the Exact solution");
      }

      void
      read_discretization()
      {
        options.tiles = value("Face modes/Tiles").integer_or("auto", 1, 1000);
        options.degree = value("Face modes/Degree").integer_or("auto", 1, 30);
        options.modes = value("Face modes/Modes").integer_or("auto", 1, 1000);

        // Some parameters need one discretization.
        const ValueReader given = value("Discretization");
        options.discretization = given.is("auto") ? "" : given.text();
        std::string needed = options.discretization;
        std::string chooser = "Discretization = " + given.text();
        const auto choose = [&](const std::string &path,
                                const bool is_set,
                                const std::string &name) {
          if (is_set && needed.empty())
            std::tie(needed, chooser) = std::pair(name, path);
          value(path).require(
            !is_set || needed == name,
            join("needs ", name, ", and cannot be combined with ", chooser));
        };
        choose("Directions", options.directions.has_value(), "plane waves");
        choose("Mesh/Surfaces",
               parameters.is_changed("Mesh/Surfaces"),
               "plane waves");
        choose("Solver/Interface",
               options.solver.geometric_interface,
               "plane waves");
        choose("Sources/Volume source",
               settings.volume_source.has_value(),
               "face modes");
        for (const char *const path :
             {"Face modes/Tiles", "Face modes/Degree", "Face modes/Modes"})
          choose(path, parameters.is_changed(path), "face modes");
        // Stored files list an earlier default, which held for searches alone.
        const bool has_open_cells =
          settings.mesh.is_box() && options.cells.empty();
        if ((options.degree || options.modes ||
             (options.directions && !has_open_cells)) &&
            !parameters.is_changed("Maximum unknowns"))
          options.max_unknowns.reset();
      }

      Settings settings;
      Options &options = settings.options;
    };
  } // namespace


  std::vector<std::string>
  Settings::boundary_labels() const
  {
    std::vector<std::string> lists{boundary.open, output.boundaries};
    for (const Wall &wall : boundary.walls)
      lists.push_back(wall.label);
    std::vector<std::string> labels;
    for (const std::string &list : lists)
      for (const std::string &label : labels_in(list))
        labels.push_back(label);
    for (const std::string &list : lists)
      if (list.find(',') != std::string::npos && !mesh.file.empty())
        labels.push_back(list);
    return labels;
  }


  Settings
  make_settings(const Parameters &parameters)
  {
    const auto sweep =
      std::make_shared<const Frequencies>(ParameterReader(parameters));
    const bool varies = sweep->are_used();
    const auto at_frequency = [=](const std::size_t index) {
      const auto read = [&] { return SettingsReader(*sweep, index).read(); };
      return varies ?
               in_context(join("at ", sweep->in_hertz[index], " Hz"), read) :
               read();
    };
    Settings settings = at_frequency(0);
    settings.angular_frequencies = sweep->angular;
    if (varies)
      settings.at_frequency = at_frequency;

    // A mistake must show before the first solve.
    for (std::size_t index = 1; varies && index < sweep->angular.size();
         ++index)
      at_frequency(index);
    return settings;
  }
} // namespace dealpw::internal
