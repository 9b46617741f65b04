// SPDX-License-Identifier: LGPL-2.1-or-later


#include "io/parameters/parameter_reader.h"
#include "io/parameters/regions.h"

namespace dealpw::internal
{
  namespace
  {
    /** A number, or `(re, im)`. */
    std::complex<double>
    complex_number(const ValueReader &item)
    {
      // Only a comma outside all further parentheses parts the two.
      const std::string &text = item.text();
      if (text.size() > 2 && text.front() == '(' && text.back() == ')')
        if (const auto parts =
              item.part(text.substr(1, text.size() - 2)).items(',');
            parts.size() == 2 && parts[0].is_balanced())
          return {parts[0].number(), parts[1].number()};
      return item.number();
    }


    const char *const sign_of_speed =
      "the imaginary part of a speed must not be negative, as time runs as "
      "exp(+i omega t)";
    const char *const sign_of_density =
      "the imaginary part of a density must not be positive, as time runs as "
      "exp(+i omega t)";


    void
    read_formulas(const ParameterReader &reader, Settings::Medium &medium)
    {
      const auto formula = [&](const char *const path, const char *const name) {
        return reader.parameters.is_given(path) ?
                 reader.complex_formula(path, name, medium_variables) :
                 ComplexExpression{{Expression(1.), {}}};
      };
      const ComplexExpression &speed = medium.speed =
        formula("Medium/Wave speed", "c");
      const ComplexExpression &density = medium.density =
        formula("Medium/Density", "rho");
      medium.absorption =
        reader.formula(reader.value("Medium/Absorption"), medium_variables);
      reader.value("Medium/Wave speed")
        .require(!speed[1].is_constant() || speed[1]({}) >= 0, sign_of_speed);
      reader.value("Medium/Density")
        .require(!density[1].is_constant() || density[1]({}) <= 0,
                 sign_of_density);


      reader.value("Medium/Absorption file")
        .require(speed[1].is_zero() ||
                   !reader.parameters.is_changed("Medium/Absorption file"),
                 "cannot be combined with a complex Medium/Wave speed");
    }


    void
    read_materials(const ParameterReader &reader, Settings::Medium &medium)
    {
      for (const ValueReader &item :
           reader.value("Medium/Materials").items(';'))
        {
          const auto [label, rest] =
            item.labelled(':', "id: speed, density, absorption");
          const std::vector<ValueReader> x = rest.items(',');
          item.require(!x.empty() && x.size() <= 3,
                       "expected 1 to 3 numbers between commas in " +
                         in_quotes(rest.text()));
          ListedMaterial material{complex_number(x[0])};
          if (x.size() > 1)
            material.density = complex_number(x[1]);
          if (x.size() > 2)
            material.absorption = x[2].number();
          const std::complex<double> density = material.density.value_or(1);
          item.require(material.speed.imag() >= 0, sign_of_speed);
          item.require(density.imag() <= 0, sign_of_density);
          item.require(
            material.speed.imag() == 0 || material.absorption ||
              !reader.parameters.is_changed("Medium/Absorption file"),
            "a complex speed cannot be combined with Medium/Absorption file; "
            "give the material an absorption of its own");
          const Substance substance =
            substance_of(material.speed,
                         density,
                         material.absorption.value_or(0));
          item.require(substance.speed > 0 && substance.density > 0 &&
                         substance.absorption >= 0,
                       "speed and density must be positive, and absorption "
                       "must not be negative");

          item.require(medium.materials.emplace(label, material).second,
                       in_quotes(label) + " is listed twice");
        }
    }


    /** Note which parameter states each quantity. */
    void
    find_sources(const ParameterReader &reader, Settings::Medium &medium)
    {
      const std::array<std::vector<std::string>, 3> paths{
        {{"Medium/File", "Medium/Random speeds", "Medium/Wave speed"},
         {"Medium/Density file", "Medium/Density"},
         {"Medium/Absorption file", "Medium/Absorption"}}};
      for (std::size_t i = 0; i < paths.size(); ++i)
        for (std::size_t p = paths[i].size(); p-- > 0;)
          if (const std::string &path = paths[i][p];
              reader.parameters.is_given(path))
            {
              for (std::size_t other = p + 1; other < paths[i].size(); ++other)
                reader.exclusive(paths[i][other], path);
              medium.sources[i] = reader.parameters.describe(path);
              medium.is_changed[i] = reader.parameters.is_changed(path);
            }
    }
  } // namespace


  void
  read_medium(const ParameterReader &reader, Settings &settings)
  {
    Settings::Medium &medium = settings.medium;
    find_sources(reader, medium);
    read_formulas(reader, medium);
    read_materials(reader, medium);
    read_models(reader, settings);

    if (const auto range = reader.value("Medium/Random speeds"); !range.is(""))
      {
        medium.random_speeds = range.numbers(2, 2);
        range.require(medium.random_speeds[0] > 0 &&
                        medium.random_speeds[0] <= medium.random_speeds[1],
                      "expected 0 < least <= greatest");
        range.require(!settings.mesh.is_box() ||
                        !settings.options.cells.empty(),
                      "needs Mesh/Cells, as each cell draws one speed");
      }
    reader.needs("Medium/Seed", "Medium/Random speeds");
    medium.seed = reader.value("Medium/Seed").integer(0);
  }
} // namespace dealpw::internal
