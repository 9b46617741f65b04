// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_parameters_parameters_h
#define dealpw_driver_parameters_parameters_h

#include <iosfwd>
#include <map>
#include <memory>

#include "driver/parameters/parameter_file.h"

namespace dealii
{
  class ParameterHandler;
}

namespace dealpw::driver
{
  /**
   * A ParameterHandler, which stores and prints the values, and the file and
   * line of each value, which it does not record.
   */
  class Parameters
  {
  public:
    /** The defaults, then the file if there is one, then each `--set`. */
    Parameters(const std::filesystem::path &file,
               const std::vector<std::string> &overrides);

    /** The value of "Subsection/Name". A choice is in lower case. */
    std::string
    get(const std::string &path) const;

    /** Whether the value differs from the default. */
    bool
    is_changed(const std::string &path) const;

    /** Whether it is set, if only to the default. */
    bool
    is_given(const std::string &path) const
    {
      return given.count(path) > 0;
    }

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

  private:
    void
    assign(const Assignment &assignment);

    std::filesystem::path main_file;
    std::shared_ptr<dealii::ParameterHandler> handler;
    std::map<std::string, Assignment> given;
  };
} // namespace dealpw::driver

#endif
