// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_parameters_h
#define dealpw_io_parameters_parameters_h

#include <iosfwd>
#include <map>
#include <memory>

#include "io/parameters/parameter_file.h"

namespace dealpw::internal
{
  /** The text of each parameter, and the place where it was set. */
  class Parameters
  {
  public:
    /** The defaults, then the file if there is one, then each `--set`. */
    Parameters(const std::filesystem::path &file,
               const std::vector<std::string> &overrides);

    /** The value of "Subsection/Name". A choice is in lower case. */
    std::string
    get(const std::string &path) const;

    /** Whether the value differs from the default, and from that of earlier
     * releases. */
    bool
    is_changed(const std::string &path) const;

    /** Whether it has a value from the user, if only a default. */
    bool
    is_given(const std::string &path) const;

    /** The value as the name of an input file; empty if there is none. */
    std::filesystem::path
    get_file(const std::string &path) const;

    /** The same for a name that is a part of the value. */
    std::filesystem::path
    find_file(const std::string &path, const std::filesystem::path &name) const;

    /** The start of a message about a value: its place, name and text. */
    std::string
    describe(const std::string &path) const;

    /** Write a parameter file with all values and their help. */
    void
    print(std::ostream &out) const;

    /** The parameter files, and all that find_file() has found on this object
     * or its copies. */
    const std::vector<std::filesystem::path> &
    input_files() const
    {
      return *inputs;
    }

    /** A sentence for each value that a later one in the same file replaces. */
    std::vector<std::string> warnings;

  private:
    void
    assign(Assignment assignment);

    std::filesystem::path main_file;
    std::shared_ptr<std::map<std::string, Assignment>> given =
      std::make_shared<std::map<std::string, Assignment>>();
    std::shared_ptr<std::vector<std::filesystem::path>> inputs =
      std::make_shared<std::vector<std::filesystem::path>>();
  };
} // namespace dealpw::internal

#endif
