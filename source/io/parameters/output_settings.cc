// SPDX-License-Identifier: LGPL-2.1-or-later

#include "io/parameters/parameter_reader.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr unsigned int max_spaced_probes = 1000000;
    constexpr double max_samples_per_wavelength = 10000;

    /** Exact at both ends. A single point lies in the middle. */
    double
    spaced(const double first,
           const double last,
           const unsigned int index,
           const unsigned int count)
    {
      if (count == 1)
        return (first + last) / 2;
      return index + 1 == count ? last :
                                  first + (last - first) * index / (count - 1);
    }


    /** From `first point; last point; counts`. A grid has a count for each
     * axis, and its last axis runs fastest. */
    void
    add_spaced_probes(const ValueReader &text,
                      const bool is_grid,
                      Settings &settings)
    {
      if (text.is(""))
        return;
      const unsigned int dim = settings.dimension;
      const std::vector<ValueReader> parts = text.items(';');
      text.require(parts.size() == 3,
                   "expected 'first point; last point; number of points'");
      const std::vector<double> first = parts[0].numbers(dim, dim);
      const std::vector<double> last = parts[1].numbers(dim, dim);
      Counts counts =
        is_grid ? parts[2].counts(dim) : Counts{parts[2].integer(2)};
      for (unsigned int d = 0; d < dim && is_grid; ++d)
        {
          counts.resize(dim, Counts::value_type{counts[0]});
          text.require(counts[d] == 1 || first[d] != last[d],
                       "needs the count 1 along an axis on which it is flat");
        }
      text.require(n_samples(counts) <= max_spaced_probes,
                   join("has more than ",
                        max_spaced_probes,
                        " points; Output/Formats = npy writes large grids"));
      for (unsigned int i = 0; i < n_samples(counts); ++i)
        {
          Position &probe = settings.output.probes.emplace_back();
          for (unsigned int d = dim, rest = i; d-- > 0;)
            {
              const unsigned int count = counts[is_grid ? d : 0];
              probe[d] = spaced(first[d], last[d], rest % count, count);
              rest /= is_grid ? count : 1;
            }
        }
    }


    void
    read_slice(const ValueReader &slice, Settings &settings)
    {
      const std::vector<ValueReader> parts = slice.items('=');
      slice.require((parts.size() == 1 || parts.size() == 2) &&
                      (parts[0].is("x") || parts[0].is("y") ||
                       parts[0].is("z")),
                    "expected x, y or z, or a plane such as 'y = 0.3'");
      if (settings.dimension == 2)
        return slice.require(parts[0].is("z"), "needs Dimension = 3");
      settings.output.slice_axis = lower_case(parts[0].text())[0] - 'x';
      if (parts.size() == 2)
        settings.output.slice_position = parts[1].number();
    }
  } // namespace


  void
  read_output(const ParameterReader &reader, Settings &settings)
  {
    Settings::Output &output = settings.output;
    const ValueReader directory = reader.value("Output/Directory");
    directory.require(!directory.is(""), "write . for this directory");
    output.directory = directory.text();
    output.overwrites = reader.value("Output/Overwrite").is("true");
    const ValueReader formats = reader.value("Output/Formats");
    for (const ValueReader &format : formats.items(','))
      {
        format.require(format.is("vtu") || format.is("png") ||
                         format.is("npy") || formats.is("none"),
                       "expected some of vtu, png and npy, or none");
        output.vtu |= format.is("vtu");
        output.png |= format.is("png");
        output.npy |= format.is("npy");
      }
    const ValueReader samples = reader.value("Output/Samples per wavelength");
    output.samples_per_wavelength = samples.positive();
    samples.require(output.samples_per_wavelength <= max_samples_per_wavelength,
                    join("the limit is ", max_samples_per_wavelength));
    read_slice(reader.value("Output/Slice"), settings);

    output.probes =
      reader.points("Output/Probes", "Output/Probe file", settings.dimension);
    add_spaced_probes(reader.value("Output/Probe line"), false, settings);
    add_spaced_probes(reader.value("Output/Probe grid"), true, settings);
    output.reference_pressure =
      reader.value("Output/Reference pressure").positive();
    output.boundaries = reader.value("Output/Boundaries").text();
    output.far_field_angles =
      reader.value("Output/Far field angles")
        .integer(0, settings.dimension == 2 ? 100000 : 720);
    // Turning an output off for one run must not need more edits, and cannot
    // change a result.
    for (const auto &[path, acts] :
         {std::pair("Output/Samples per wavelength",
                    output.vtu || output.png || output.npy),
          {"Output/Slice", output.png && settings.dimension == 3},
          {"Output/Reference pressure", !output.probes.empty()}})
      if (!acts && reader.parameters.is_changed(path))
        reader.note(reader.parameters.describe(path) +
                    " has no effect, as no output uses it");
  }
} // namespace dealpw::internal
