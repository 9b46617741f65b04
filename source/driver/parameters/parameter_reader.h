// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_parameters_parameter_reader_h
#define dealpw_driver_parameters_parameter_reader_h

#include "driver/parameters/value_reader.h"
#include "model/number_table.h"

namespace dealpw::driver
{
  /** What the readers of all subsections share. Its copies share the data
   * files, so that a sweep reads each only once. */
  class ParameterReader
  {
  public:
    explicit ParameterReader(Parameters parameters)
      : parameters(std::move(parameters))
    {
    }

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

    const NumberTable &
    table(const std::filesystem::path &file,
          const std::vector<std::string> &columns) const
    {
      auto found = files->tables.find({file, columns});
      if (found == files->tables.end())
        found = files->tables.emplace_hint(found,
                                           std::pair(file, columns),
                                           NumberTable::read(file, columns));
      return found->second;
    }

    /** The points of one parameter, and those in the file of another. */
    std::vector<Position>
    points(const std::string &list_path,
           const std::string &file_path,
           const unsigned int dimension) const
    {
      std::vector<Position> result = value(list_path).points(dimension);
      if (const auto file = parameters.get_file(file_path); !file.empty())
        {
          const NumberTable &rows = table(file, point_columns(dimension));
          for (std::size_t row = 0; row < rows.n_rows(); ++row)
            result.push_back(rows.point(row, dimension));
        }
      return result;
    }

    std::shared_ptr<const Samples>
    samples(const std::filesystem::path &file,
            const SampleRequest &request) const
    {
      auto &known = files->samples[{request.quantity, request.counts}];
      if (!known)
        known = std::make_shared<const Samples>(file, request);
      return known;
    }

    /** Empty until they are read. */
    AnyBodies &
    bodies() const
    {
      return files->bodies;
    }

    Parameters parameters;
    Constants constants;

  private:
    struct Files
    {
      std::map<std::pair<std::filesystem::path, std::vector<std::string>>,
               NumberTable>
        tables;
      std::map<std::pair<std::string, Counts>, std::shared_ptr<const Samples>>
        samples;
      AnyBodies bodies;
    };

    std::shared_ptr<Files> files = std::make_shared<Files>();
  };


  inline const std::vector<std::string> medium_variables{"x", "y", "z"};
  inline const std::vector<std::string> boundary_variables{
    "x", "y", "z", "nx", "ny", "nz", "k", "id"};

  /** The subsection Medium. The mesh's settings must be known. */
  void
  read_medium(const ParameterReader &reader, Settings &settings);

  /** Mesh/Surfaces. All other settings must be known. */
  void
  read_surfaces(const ParameterReader &reader, Settings &settings);

  /** The subsection Output. */
  void
  read_output(const ParameterReader &reader, Settings &settings);
} // namespace dealpw::driver

#endif
