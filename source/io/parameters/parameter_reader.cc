// SPDX-License-Identifier: LGPL-2.1-or-later

#include "io/parameters/parameter_reader.h"
#include "io/tables/table_header.h"

namespace dealpw::internal
{
  const NumberTable &
  ParameterReader::table(const std::string &path,
                         const std::filesystem::path &file,
                         const std::vector<std::string> &columns,
                         const std::vector<std::string> &optional) const
  {
    const std::pair key(file, columns);
    if (const auto found = files->tables.find(key);
        found != files->tables.end())
      return found->second;
    return *in_context(file.string(), [&] {
      const NumberTable &rows =
        files->tables.try_emplace(key, read_bytes(file), columns, optional)
          .first->second;
      for (const std::string &heading : rows.unused)
        if (path.rfind("Sources/", 0) == 0 && !has_word(heading, "shot"))
          refuse("has the column ",
                 in_quotes(heading),
                 ", but ",
                 path,
                 " takes only ",
                 listed(columns),
                 "; remove it");
        else
          note(join(file.string(),
                    ": ",
                    path,
                    " does not use its column ",
                    in_quotes(heading)));
      if (!rows.doubt.empty())
        warn(file.string() + ' ' + rows.doubt);
      return &rows;
    });
  }


  std::vector<Position>
  ParameterReader::points(const std::string &list_path,
                          const std::string &file_path,
                          const unsigned int dimension) const
  {
    std::vector<Position> result = value(list_path).points(dimension);
    if (const auto file = parameters.get_file(file_path); !file.empty())
      {
        const NumberTable &rows =
          table(file_path, file, point_columns(dimension));
        for (std::size_t row = 0; row < rows.n_rows(); ++row)
          result.push_back(rows.point(row, dimension));
      }
    return result;
  }


  std::shared_ptr<const Samples>
  ParameterReader::samples(const std::filesystem::path &file,
                           const SampleRequest &request) const
  {
    auto &known = files->samples[{request.quantity, request.counts}];
    if (!known)
      known = std::make_shared<const Samples>(file, request);
    return known;
  }


  std::shared_ptr<const std::string>
  ParameterReader::mesh_bytes() const
  {
    if (const auto file = parameters.get_file("Mesh/File");
        !files->mesh && !file.empty())
      files->mesh = in_context(file.string(), [&] {
        return std::make_shared<const std::string>(read_bytes(file));
      });
    return files->mesh;
  }
} // namespace dealpw::internal
