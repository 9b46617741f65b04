// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_parameter_file_h
#define dealpw_io_parameters_parameter_file_h

#include <filesystem>
#include <string>
#include <vector>

#include "base/text.h"

namespace dealpw::internal
{
  /** One parameter that the driver knows. */
  struct Declaration
  {
    /** "Name" or "Subsection/Name". */
    std::string path;
    std::string default_value;
    std::string help;

    /** "a|b" if the value is one of a few words. */
    std::string choices{};

    /** The default of an earlier release, if it was another. Files that list
     * all parameters hold it. */
    std::string former_default{};

    /** Empty for a parameter outside all subsections. */
    std::string
    subsection() const
    {
      return std::filesystem::path(path).parent_path();
    }
  };

  /** All parameters, in the order of the reference. */
  const std::vector<Declaration> &
  declarations();


  /** A value that the user gave. */
  struct Assignment
  {
    /** The path of a Declaration. */
    std::string path;
    std::string value;

    /** Where it stands, for messages: "file.prm:12". */
    std::string origin;

    /** The file, or nothing for the command line. */
    std::filesystem::path file{};
  };

  /**
   * Read a file in ParameterHandler's .prm or .json format. `files_read` gains
   * it and those that it includes. Unlike ParameterHandler's parsers, this
   * takes any encoding and case, keeps the line of each value, and suggests a
   * key for a misspelt one.
   */
  std::vector<Assignment>
  read_parameter_file(const std::filesystem::path &file,
                      std::vector<std::filesystem::path> &files_read);

  /** The same for the decoded text of a file. */
  std::vector<Assignment>
  parse_parameters(const std::string &text,
                   const std::filesystem::path &file,
                   std::vector<std::filesystem::path> *files_read = nullptr);

  /** Read "Solver/Levels=3". */
  Assignment
  parse_override(const std::string &argument);
} // namespace dealpw::internal

#endif
