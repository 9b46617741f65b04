// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "driver/parameters/settings.h"
#include "driver/parameters/value_reader.h"

namespace dealpw::driver
{
  namespace
  {
    const std::vector<std::string> medium_variables{"x", "y", "z"};
    const std::vector<std::string> boundary_variables{
      "x", "y", "z", "nx", "ny", "nz", "k", "id"};


    class SettingsReader
    {
    public:
      explicit SettingsReader(const Parameters &parameters)
        : parameters(parameters)
      {
      }

      Settings
      read()
      {
        read_constants();
        read_problem();
        read_mesh();
        read_medium();
        read_boundary();
        read_sources();
        read_solver();
        read_discretization();
        read_output();
        return settings;
      }

    private:
      ValueReader
      value(const std::string &path) const
      {
        return {parameters, path, constants};
      }

      // A parameter that would be ignored is more likely a mistake than not.
      void
      exclusive(const std::string &first, const std::string &second) const
      {
        value(second).require(!parameters.is_changed(first) ||
                                !parameters.is_changed(second),
                              "cannot be combined with " + first);
      }

      void
      needs(const std::string &first, const std::string &second) const
      {
        value(first).require(!parameters.is_changed(first) ||
                               parameters.is_changed(second),
                             "needs " + second);
      }

      void
      read_constants()
      {
        for (const ValueReader &item : value("Constants").items(';'))
          {
            const auto [name, rest] = item.labelled('=', "name = value");
            item.require(lower_case(name) != "pi" &&
                           std::count(boundary_variables.begin(),
                                      boundary_variables.end(),
                                      name) == 0,
                         "the name " + in_quotes(name) + " is taken");
            const double number = rest.number();
            constants[name] = number;
            item.part(name).number(); // refuses a name that is not a word
          }
      }

      void
      read_problem()
      {
        settings.dimension = value("Dimension").integer(2, 3);
        exclusive("Angular frequency", "Frequency");
        const bool in_hertz = parameters.is_changed("Frequency");
        const auto list = value(in_hertz ? "Frequency" : "Angular frequency");
        for (const ValueReader &item : list.items(','))
          settings.angular_frequencies.push_back(item.positive() *
                                                 (in_hertz ? 2 * pi : 1));
        list.require(!settings.angular_frequencies.empty(),
                     "a frequency is missing");

        request.directions =
          value("Directions").integer_or("auto", settings.dimension + 1, 1024);
        needs("Direction set", "Directions");
        request.has_symmetric_directions =
          value("Direction set").is("symmetric");
        request.accuracy = value("Accuracy").fraction();
        if (const auto limit = value("Maximum unknowns"); !limit.is("auto"))
          request.max_unknowns = limit.positive();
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
        mesh.scale = value("Mesh/Scale").positive();
        value("Mesh/Scale")
          .require(mesh.scale == 1 || !mesh.file.empty(), "needs Mesh/File");
        mesh.generator = value("Mesh/Generator").text();
        mesh.generator_arguments = value("Mesh/Generator arguments").text();

        if (mesh.is_box())
          {
            const ValueReader upper = value("Mesh/Upper corner");
            mesh.box = {corner(value("Mesh/Lower corner")), corner(upper)};
            for (unsigned int d = 0; d < dim; ++d)
              upper.require(mesh.box.upper[d] > mesh.box.lower[d],
                            "must exceed the lower corner along every axis");
            if (const auto cells = value("Mesh/Cells"); !cells.is("auto"))
              {
                mesh.cells = cells.counts(dim);
                mesh.cells.resize(dim, Counts::value_type{mesh.cells[0]});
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
        mesh.mapping_degree =
          value("Mesh/Mapping degree").integer_or("auto", 1, 10);
        mesh.refinements = value("Mesh/Refinements").integer(0, 18);
        request.adaptive_refinements =
          value("Mesh/Adaptive refinements").integer(0, 18);
        request.refined_fraction = value("Mesh/Refined fraction").fraction();
        request.may_refine = mesh.cells.empty();
        request.searches =
          !request.directions || (mesh.is_box() && mesh.cells.empty());
      }

      void
      read_medium()
      {
        MediumDescription &medium = settings.medium.description;
        exclusive("Medium/Wave speed", "Medium/File");
        exclusive("Medium/Wave speed", "Medium/Random speeds");
        exclusive("Medium/File", "Medium/Random speeds");
        needs("Medium/File", "Medium/Samples");
        const Expression speed =
          value("Medium/Wave speed").formula(medium_variables);
        const Expression density =
          value("Medium/Density").formula(medium_variables);
        const Expression absorption =
          value("Medium/Absorption").formula(medium_variables);
        medium.formula = [=](const Position &x) {
          return Substance{speed({x[0], x[1], x[2]}),
                           density({x[0], x[1], x[2]}),
                           absorption({x[0], x[1], x[2]})};
        };
        medium.is_formula_constant = speed.is_constant() &&
                                     density.is_constant() &&
                                     absorption.is_constant();
        settings.medium.absorbs = !absorption.is_zero();

        for (const ValueReader &item : value("Medium/Materials").items(';'))
          {
            const auto [label, rest] =
              item.labelled(':', "id: speed, density, absorption");
            const std::vector<double> x = rest.numbers(1, 3);
            const Substance substance{x[0],
                                      x.size() > 1 ? x[1] : 1,
                                      x.size() > 2 ? x[2] : 0};
            item.require(substance.speed > 0 && substance.density > 0 &&
                           substance.absorption >= 0,
                         "speed and density must be positive, and absorption "
                         "must not be negative");
            settings.medium.absorbs |= substance.absorption > 0;
            item.require(
              settings.medium.materials.emplace(label, substance).second,
              in_quotes(label) + " is listed twice");
          }

        medium.file = parameters.get_file("Medium/File");
        if (!medium.file.empty())
          {
            const ValueReader samples = value("Medium/Samples");
            medium.samples = samples.counts(settings.dimension);
            samples.require(medium.samples.size() == settings.dimension,
                            "expected a number for each axis");
          }
        const std::map<std::string, SampleFormat> formats{
          {"auto", SampleFormat::automatic},
          {"text", SampleFormat::text},
          {"float32 little endian", SampleFormat::little_endian},
          {"float32 big endian", SampleFormat::big_endian}};
        medium.format = formats.at(value("Medium/File format").text());

        needs("Medium/Interpolation", "Medium/File");
        medium.is_interpolated = value("Medium/Interpolation").is("linear");

        if (const auto range = value("Medium/Random speeds"); !range.is(""))
          {
            medium.random_speeds = range.numbers(2, 2);
            range.require(medium.random_speeds[0] > 0 &&
                            medium.random_speeds[0] <= medium.random_speeds[1],
                          "expected 0 < least <= greatest");
            range.require(!settings.mesh.is_box() ||
                            !settings.mesh.cells.empty(),
                          "needs Mesh/Cells, as each cell draws one speed");
          }
        medium.seed = value("Medium/Seed").integer(0);
      }

      ComplexExpression
      complex_formula(const std::string &path,
                      const char *const name,
                      const std::vector<std::string> &variables) const
      {
        const std::vector<ValueReader> parts = value(path).items(';');
        value(path).require(parts.size() <= 2,
                            join("expected 'Re ", name, "; Im ", name, '\''));
        ComplexExpression result;
        for (std::size_t i = 0; i < parts.size(); ++i)
          result[i] = parts[i].formula(variables);
        return result;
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
        for (const ValueReader &id : value("Boundary/Sound soft").items(','))
          boundary.walls.push_back({id.text(), Wall::sound_soft});
        for (const ValueReader &id : value("Boundary/Sound hard").items(','))
          boundary.walls.push_back({id.text(), Wall::sound_hard});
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
        request.layer_cells =
          value("Boundary/Absorbing layer cells").integer_or("auto", 0, 1000);
        if (const auto strength = value("Boundary/Absorbing layer strength");
            !strength.is("auto"))
          request.layer_strength = strength.positive();
        value("Boundary/Impedance data")
          .require(request.layer_cells == 0U ||
                     parameters.is_changed("Boundary/Impedance") ||
                     (boundary.impedance_data[0].is_zero() &&
                      boundary.impedance_data[1].is_zero()),
                   "has no boundary to act on, as the absorbing layer replaces "
                   "the open one");
      }

      void
      read_sources()
      {
        const ValueReader points = value("Sources/Points");
        const ValueReader directions = value("Sources/Incident directions");
        settings.point_sources = points.points(settings.dimension);
        settings.incident_directions = directions.points(settings.dimension);
        for (Position &d : settings.incident_directions)
          {
            const double length = std::hypot(d[0], d[1], d[2]);
            directions.require(length > 0, "a direction must not be zero");
            for (double &component : d)
              component /= length;
          }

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
        points.require(points.is("") || allows(ExactSolution::point_source),
                       "does not fit the Exact solution");
        directions.require(directions.is("") ||
                             allows(ExactSolution::plane_wave),
                           "does not fit the Exact solution");
      }

      void
      read_solver()
      {
        SolverChoice &solver = request.solver;
        const std::map<std::string, SolverChoice::Method> methods{
          {"auto", SolverChoice::automatic},
          {"bddc", SolverChoice::adaptive_bddc},
          {"blocks", SolverChoice::blocks},
          {"direct", SolverChoice::direct}};
        solver.method = methods.at(value("Solver/Method").text());
        for (const char *const name : {"Subdomains",
                                       "Interface",
                                       "Scaling",
                                       "Threshold",
                                       "Minimum constraints",
                                       "Maximum constraints",
                                       "Levels",
                                       "Inner tolerance"})
          if (const std::string path = join("Solver/", name);
              parameters.is_changed(path))
            {
              value(path).require(
                solver.method != SolverChoice::blocks,
                "cannot be combined with Solver/Method = blocks");
              if (solver.method == SolverChoice::automatic)
                solver.method = SolverChoice::adaptive_bddc;
            }
        if (const auto parts = value("Solver/Subdomains"); !parts.is("auto"))
          solver.subdomains = parts.counts(settings.dimension);
        const ValueReader interface = value("Solver/Interface");
        solver.geometric_interface = interface.is("geometric");
        interface.require(!solver.geometric_interface ||
                            solver.method == SolverChoice::direct ||
                            solver.subdomains.size() > 1,
                          "needs boxes, such as Subdomains = 4, 4");

        BDDCSettings &bddc = solver.bddc;
        bddc.scaling = value("Solver/Scaling").is("deluxe") ?
                         Scaling::deluxe :
                         Scaling::multiplicity;
        if (const auto theta = value("Solver/Threshold"); !theta.is("auto"))
          {
            bddc.threshold = theta.number();
            theta.require(theta.number() >= 1, "must be at least 1");
          }
        bddc.min_constraints = value("Solver/Minimum constraints").integer(0);
        bddc.max_constraints = value("Solver/Maximum constraints")
                                 .integer_or("none", bddc.min_constraints)
                                 .value_or(bddc.max_constraints);
        bddc.levels = value("Solver/Levels").integer_or("auto", 2);
        if (const auto inner = value("Solver/Inner tolerance");
            !inner.is("none"))
          bddc.inner_tolerance = inner.fraction();

        if (const auto tolerance = value("Solver/Tolerance");
            !tolerance.is("auto"))
          solver.tolerance = tolerance.fraction();
        solver.max_iterations =
          value("Solver/Maximum iterations").integer_or("auto", 1);
      }

      void
      read_discretization()
      {
        request.tiles = value("Face modes/Tiles").integer_or("auto", 1, 1000);
        request.degree = value("Face modes/Degree").integer_or("auto", 1, 30);
        request.modes = value("Face modes/Modes").integer_or("auto", 1, 1000);

        // Some parameters belong to one discretization, and so choose it.
        const ValueReader given = value("Discretization");
        request.discretization = given.is("auto") ? Request::automatic :
                                 given.is("plane waves") ?
                                                    Request::plane_waves :
                                                    Request::face_modes;
        std::string chooser = "Discretization = " + given.text();
        const auto choose = [&](const std::string &path,
                                const bool is_set,
                                const Request::Kind kind) {
          if (!is_set)
            return;
          if (request.discretization == Request::automatic)
            std::tie(request.discretization, chooser) = std::pair(kind, path);
          value(path).require(request.discretization == kind,
                              join("needs ",
                                   kind == Request::face_modes ? "face modes" :
                                                                 "plane waves",
                                   ", and cannot be combined with ",
                                   chooser));
        };
        choose("Directions",
               request.directions.has_value(),
               Request::plane_waves);
        choose("Solver/Interface",
               request.solver.geometric_interface,
               Request::plane_waves);
        choose("Sources/Volume source",
               settings.volume_source.has_value(),
               Request::face_modes);
        for (const char *const path :
             {"Face modes/Tiles", "Face modes/Degree", "Face modes/Modes"})
          choose(path, parameters.is_changed(path), Request::face_modes);
        if (request.degree || request.modes)
          request.searches = false;
      }

      void
      read_output()
      {
        Settings::Output &output = settings.output;
        const ValueReader directory = value("Output/Directory");
        directory.require(!directory.is(""), "write . for this directory");
        output.directory = directory.text();
        for (const ValueReader &format : value("Output/Formats").items(','))
          {
            format.require(format.is("vtu") || format.is("png") ||
                             value("Output/Formats").is("none"),
                           "expected vtu, png, both or none");
            output.vtu |= format.is("vtu");
            output.png |= format.is("png");
          }
        output.samples_per_wavelength =
          value("Output/Samples per wavelength").positive();

        const ValueReader slice = value("Output/Slice");
        const std::vector<ValueReader> parts = slice.items('=');
        slice.require((parts.size() == 1 || parts.size() == 2) &&
                        (parts[0].is("x") || parts[0].is("y") ||
                         parts[0].is("z")),
                      "expected x, y or z, or a plane such as 'y = 0.3'");
        if (settings.dimension == 3)
          {
            output.slice_axis = lower_case(parts[0].text())[0] - 'x';
            if (parts.size() == 2)
              output.slice_position = parts[1].number();
          }

        output.probes = value("Output/Probes").points(settings.dimension);
        output.far_field_angles =
          value("Output/Far field angles")
            .integer(0, settings.dimension == 2 ? 100000 : 720);
        request.needs_far_field = output.far_field_angles > 0;
        request.needs_subdomains = output.vtu;
      }

      const Parameters &parameters;
      Constants constants;
      Settings settings;
      Request &request = settings.request;
    };
  } // namespace


  Settings
  make_settings(const Parameters &parameters)
  {
    return SettingsReader(parameters).read();
  }
} // namespace dealpw::driver
