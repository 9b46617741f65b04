// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_command_line_h
#define dealpw_driver_command_line_h

#include <filesystem>
#include <string>
#include <vector>


namespace dealpw::driver
{
  /** What the driver was asked to do. */
  struct CommandLine
  {
    /** Read the arguments after the program's name, or throw an Error. */
    explicit CommandLine(const std::vector<std::string> &arguments);

    /** The text of `--help`. */
    static const char *
    usage();

    bool help = false;
    bool version = false;
    bool print_parameters = false;
    std::filesystem::path file;

    /** The argument of each `--set`. */
    std::vector<std::string> overrides;
  };
} // namespace dealpw::driver

#endif
