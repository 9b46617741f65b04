// SPDX-License-Identifier: LGPL-2.1-or-later

#include <utility>

#include "driver/parameters/parameter_reader.h"

namespace dealpw::driver
{
  namespace
  {
    /** With the real speed and the loss factor of the wave number
     * (1 - ia) ω/c. A density whose real part is not positive stays so. */
    Substance
    substance_of(const std::complex<double> speed,
                 const std::complex<double> density,
                 const double absorption)
    {
      Substance substance{speed.real(), density.real(), absorption};
      if (speed.imag() != 0)
        {
          const auto slowness = std::complex<double>(1, -absorption) / speed;
          substance.speed = 1 / slowness.real();
          substance.absorption = -slowness.imag() / slowness.real();
        }
      if (density.imag() != 0 && density.real() > 0)
        {
          substance.density = std::abs(density);
          substance.density_loss_angle = -std::arg(density);
        }
      return substance;
    }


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
        reader.value(path).require(!reader.value(path).is(""),
                                   "a value is missing");
        return reader.complex_formula(path, name, medium_variables);
      };
      const ComplexExpression speed = formula("Medium/Wave speed", "c");
      const ComplexExpression density = formula("Medium/Density", "rho");
      const Expression absorption =
        reader.value("Medium/Absorption").formula(medium_variables);
      reader.value("Medium/Wave speed")
        .require(!speed[1].is_constant() || speed[1]({}) >= 0, sign_of_speed);
      reader.value("Medium/Density")
        .require(!density[1].is_constant() || density[1]({}) <= 0,
                 sign_of_density);

      MediumDescription &description = medium.description;
      description.formula = [=](const Position &x) {
        const auto at = [&](const Expression &e) {
          return e({x[0], x[1], x[2]});
        };
        return substance_of({at(speed[0]), at(speed[1])},
                            {at(density[0]), at(density[1])},
                            at(absorption));
      };
      description.is_formula_constant =
        speed[0].is_constant() && speed[1].is_constant() &&
        density[0].is_constant() && density[1].is_constant() &&
        absorption.is_constant();
      medium.absorbs =
        !absorption.is_zero() || !speed[1].is_zero() || !density[1].is_zero();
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
          const std::complex<double> speed = complex_number(x[0]);
          const auto density = x.size() > 1 ? complex_number(x[1]) : 1.;
          item.require(speed.imag() >= 0, sign_of_speed);
          item.require(density.imag() <= 0, sign_of_density);
          const Substance substance =
            substance_of(speed, density, x.size() > 2 ? x[2].number() : 0);
          item.require(substance.speed > 0 && substance.density > 0 &&
                         substance.absorption >= 0,
                       "speed and density must be positive, and absorption "
                       "must not be negative");
          medium.absorbs |= substance.absorption > 0 || density.imag() < 0;
          item.require(medium.materials.emplace(label, substance).second,
                       in_quotes(label) + " is listed twice");
        }
    }


    void
    read_model_files(const ParameterReader &reader, Settings &settings)
    {
      const std::map<std::string, SampleFormat> formats{
        {"auto", SampleFormat::automatic},
        {"text", SampleFormat::text},
        {"text rows", SampleFormat::text_rows},
        {"float32 little endian", SampleFormat::little_endian},
        {"float32 big endian", SampleFormat::big_endian},
        {"float64 little endian", SampleFormat::float64_little_endian},
        {"float64 big endian", SampleFormat::float64_big_endian}};
      const std::array<const char *, 3> paths{
        {"Medium/File", "Medium/Density file", "Medium/Absorption file"}};

      MediumDescription &medium = settings.medium.description;
      bool has_file = false;
      for (std::size_t i = 0; i < paths.size(); ++i)
        if (const auto file = reader.parameters.get_file(paths[i]);
            !file.empty())
          {
            SampleRequest request{settings.dimension,
                                  {},
                                  formats.at(
                                    reader.value("Medium/File format").text()),
                                  sampled_quantities[i]};
            if (const auto samples = reader.value("Medium/Samples");
                !samples.is(""))
              {
                request.counts = samples.counts(settings.dimension);
                samples.require(request.counts.size() == settings.dimension,
                                "expected a number for each axis");
              }
            medium.files[i] = reader.samples(file, request);
            if (!std::exchange(has_file, true) &&
                !medium.files[i]->has_coordinates())
              medium.samples = medium.files[i]->counts();
          }
      settings.medium.absorbs |=
        medium.files[2] && medium.files[2]->greatest > 0;
      if (!has_file)
        reader.needs("Medium/Interpolation", "Medium/File");
      medium.is_interpolated =
        reader.value("Medium/Interpolation").is("linear");
    }
  } // namespace


  void
  read_medium(const ParameterReader &reader, Settings &settings)
  {
    reader.exclusive("Medium/Wave speed", "Medium/File");
    reader.exclusive("Medium/Wave speed", "Medium/Random speeds");
    reader.exclusive("Medium/File", "Medium/Random speeds");
    reader.exclusive("Medium/Density", "Medium/Density file");
    reader.exclusive("Medium/Absorption", "Medium/Absorption file");
    read_formulas(reader, settings.medium);
    read_materials(reader, settings.medium);
    read_model_files(reader, settings);

    MediumDescription &medium = settings.medium.description;
    if (const auto range = reader.value("Medium/Random speeds"); !range.is(""))
      {
        medium.random_speeds = range.numbers(2, 2);
        range.require(medium.random_speeds[0] > 0 &&
                        medium.random_speeds[0] <= medium.random_speeds[1],
                      "expected 0 < least <= greatest");
        range.require(!settings.mesh.is_box() || !settings.mesh.cells.empty(),
                      "needs Mesh/Cells, as each cell draws one speed");
      }
    medium.seed = reader.value("Medium/Seed").integer(0);
  }
} // namespace dealpw::driver
