// SPDX-License-Identifier: LGPL-2.1-or-later

#include <tuple>

#include "io/parameters/parameter_reader.h"
#include "io/tables/table_header.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr std::array<const char *, 3> model_paths{
      {"Medium/File", "Medium/Density file", "Medium/Absorption file"}};

    SampleRequest
    request_for_samples(const ParameterReader &reader, const unsigned int dim)
    {
      const std::map<std::string, SampleFormat> formats{
        {"auto", SampleFormat::automatic},
        {"text", SampleFormat::text},
        {"text rows", SampleFormat::text_rows},
        {"float32 little endian", SampleFormat::little_endian},
        {"float32 big endian", SampleFormat::big_endian},
        {"float64 little endian", SampleFormat::float64_little_endian},
        {"float64 big endian", SampleFormat::float64_big_endian}};
      SampleRequest request{
        dim, {}, formats.at(reader.value("Medium/File format").text())};
      if (const auto samples = reader.value("Medium/Samples"); !samples.is(""))
        {
          request.counts = samples.counts(dim);
          samples.require(request.counts.size() == dim,
                          "expected a number for each axis");
        }
      for (const ValueReader &name : reader.value("Medium/Axes").items(','))
        {
          const unsigned int axis = name.is("x")                     ? 0 :
                                    name.is("y")                     ? 1 :
                                    name.is("z") || name.is("depth") ? dim - 1 :
                                                                       dim;
          name.require(axis < dim && std::count(request.axes.begin(),
                                                request.axes.end(),
                                                axis) == 0,
                       dim == 2 ?
                         "expected 'x, z', 'z, x' or one of the two" :
                         "expected x, y and z in any order, or some of them");
          request.axes.push_back(axis);
        }
      return request;
    }


    Placement
    read_placement(const ParameterReader &reader, const unsigned int dim)
    {
      Placement placement;
      if (const auto interpolation = reader.value("Medium/Interpolation");
          !interpolation.is("auto"))
        placement.is_interpolated = interpolation.is("linear");
      const ValueReader extent = reader.value("Medium/Extent");
      placement.extent = extent.is("auto") ? Placement::automatic :
                         extent.is("file") ? Placement::of_file :
                         extent.is("mesh") ? Placement::of_mesh :
                                             Placement::given;
      if (placement.extent != Placement::given)
        return placement;
      extent.require(extent.items(';').size() == 2,
                     "expected auto, file, mesh, or two corners with a "
                     "semicolon between them");
      const std::vector<Position> corners = extent.points(dim);
      for (unsigned int d = 0; d < dim; ++d)
        {
          extent.require(corners[0][d] != corners[1][d],
                         "the corners must differ along every axis");
          std::tie(placement.box.lower[d], placement.box.upper[d]) =
            std::minmax(corners[0][d], corners[1][d]);
        }
      return placement;
    }


    /** A table's density or absorption must act, unless the parameters state
     * another. */
    void
    check_columns(const ParameterReader &reader,
                  const Settings::Medium &medium,
                  const Samples &file)
    {
      if (!file.layout.doubt.empty())
        reader.warn(file.name + ' ' + file.layout.doubt);
      for (const std::string &heading : file.layout.unused_columns)
        {
          bool is_used = false;
          for (std::size_t i = 0; i < medium.files.size(); ++i)
            if (!has_word(heading, "value") &&
                find_columns({heading}, {sampled_quantities[i]})[0])
              {
                if (medium.sources[i].empty())
                  refuse(file.name,
                         " has the column ",
                         in_quotes(heading),
                         ", which would not act. Set ",
                         model_paths[i],
                         " to this file too, or state another ",
                         sampled_quantities[i]);
                is_used = medium.files[i] && medium.files[i]->name == file.name;
              }
          if (!is_used)
            reader.note(file.name + ": the medium does not use its column " +
                        in_quotes(heading));
        }
    }


    /** The box of a run that gives no corners. */
    Box
    box_of_models(const ParameterReader &reader, const Settings &settings)
    {
      const Settings::Medium &medium = settings.medium;
      if (medium.placement.extent == Placement::given)
        return medium.placement.box;
      for (const auto &file : medium.files)
        if (const auto box =
              file && medium.placement.extent != Placement::of_mesh ?
                box_of(*file) :
                std::nullopt)
          return *box;

      // The unit box goes with speeds that are scaled to about 1.
      const double speed = medium.files[0] ? medium.files[0]->greatest :
                                             medium.speed[0]({0.5, 0.5, 0.5});
      for (std::size_t i = 0; i < medium.files.size(); ++i)
        reader.acts_if(!(speed >= 10),
                       model_paths[i],
                       "does not tell how large the model is; set Mesh/Lower "
                       "corner and Mesh/Upper corner, or Medium/Extent");
      return settings.mesh.box;
    }
  } // namespace


  void
  read_models(const ParameterReader &reader, Settings &settings)
  {
    Settings::Medium &medium = settings.medium;
    SampleRequest request = request_for_samples(reader, settings.dimension);
    medium.placement = read_placement(reader, settings.dimension);
    bool has_file = false;
    bool needs_format = false;
    for (std::size_t i = 0; i < model_paths.size(); ++i)
      if (const auto file = reader.parameters.get_file(model_paths[i]);
          !file.empty())
        {
          request.quantity = sampled_quantities[i];
          medium.files[i] = reader.samples(file, request);
          has_file = true;
          needs_format |= !medium.files[i]->layout.tells_format;
        }
    for (const char *const name :
         {"Samples", "File format", "Interpolation", "Axes", "Extent"})
      reader.acts_if(has_file, join("Medium/", name), "needs Medium/File");
    reader.acts_if(needs_format,
                   "Medium/File format",
                   "is for text and raw files, as NumPy and SEG-Y files tell "
                   "their own; remove it");
    for (const auto &file : medium.files)
      if (file)
        check_columns(reader, medium, *file);


    if (has_file && settings.mesh.is_box() &&
        !reader.parameters.is_given("Mesh/Lower corner") &&
        !reader.parameters.is_given("Mesh/Upper corner"))
      settings.mesh.box = box_of_models(reader, settings);
  }
} // namespace dealpw::internal
