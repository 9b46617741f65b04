// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_parameter_reader_h
#define dealpw_io_parameters_parameter_reader_h

#include <set>

#include "io/parameters/value_reader.h"
#include "io/tables/number_table.h"

namespace dealpw::internal
{
  /** What the readers of all subsections share. Its copies share the data
   * files, so that a sweep reads each only once, and does not see later
   * changes. */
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

    /** Refuse a changed value unless the condition holds. */
    void
    acts_if(const bool condition,
            const std::string &path,
            const std::string &reason) const
    {
      if (!condition && parameters.is_changed(path))
        value(path).require(false, reason);
    }

    void
    needs(const std::string &first, const std::string &second) const
    {
      acts_if(parameters.is_changed(second), first, "needs " + second);
    }

    /** Tell the user of a doubt about the input. */
    void
    warn(const std::string &message) const
    {
      files->warnings.insert(message);
    }

    /** The same for what cannot change a result. */
    void
    note(const std::string &message) const
    {
      files->notes.insert(message);
    }

    /** Hand those of all copies of this reader to the settings. */
    void
    copy_remarks(Settings &settings) const
    {
      settings.warnings = parameters.warnings;
      settings.warnings.insert(settings.warnings.end(),
                               files->warnings.begin(),
                               files->warnings.end());
      settings.notes = {files->notes.begin(), files->notes.end()};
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
        result[i] = formula(parts[i], variables);
      return result;
    }

    /** A formula for the plane z = 0 may serve in 2D, but one that takes z for
     * the upward axis must not. */
    Expression
    formula(const ValueReader &text,
            const std::vector<std::string> &variables) const
    {
      Expression result = text.formula(variables);
      for (const auto &[third, second] : {std::pair("z", "y"), {"nz", "ny"}})
        text.require(
          !result.uses(third) || result.uses(second) ||
            value("Dimension").is("3"),
          join("uses ",
               third,
               ", which is 0 in 2D; the axis that points up is y, so write ",
               second));
      return result;
    }

    /** A table's further columns of numbers are noted. In one of sources they
     * may mean a gain or a delay, so it refuses them. */
    const NumberTable &
    table(const std::string &path,
          const std::filesystem::path &file,
          const std::vector<std::string> &columns,
          const std::vector<std::string> &optional = {}) const;

    /** The points of one parameter, and those in the file of another. */
    std::vector<Position>
    points(const std::string &list_path,
           const std::string &file_path,
           unsigned int dimension) const;

    std::shared_ptr<const Samples>
    samples(const std::filesystem::path &file,
            const SampleRequest &request) const;

    /** Those of Mesh/File. */
    std::shared_ptr<const std::string>
    mesh_bytes() const;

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
      std::shared_ptr<const std::string> mesh;
      AnyBodies bodies;
      std::set<std::string> warnings;
      std::set<std::string> notes;
    };

    std::shared_ptr<Files> files = std::make_shared<Files>();
  };


  inline const std::vector<std::string> medium_variables{"x", "y", "z"};
  inline const std::vector<std::string> boundary_variables{
    "x", "y", "z", "nx", "ny", "nz", "k", "id"};

  /** The subsection Medium. The mesh's settings must be known. A model may set
   * the box. */
  void
  read_medium(const ParameterReader &reader, Settings &settings);

  /** The part of that which concerns files. */
  void
  read_models(const ParameterReader &reader, Settings &settings);

  /** The subsection Solver. */
  void
  read_solver(const ParameterReader &reader, Settings &settings);

  /** Mesh/Surfaces. All other settings must be known. */
  void
  read_surfaces(const ParameterReader &reader, Settings &settings);

  /** The subsection Output. */
  void
  read_output(const ParameterReader &reader, Settings &settings);
} // namespace dealpw::internal

#endif
