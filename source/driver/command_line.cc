// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/exceptions.h>

#include "command_line.h"

namespace dealpw::driver
{
  CommandLine::CommandLine(const std::vector<std::string> &arguments)
  {
    for (auto next = arguments.begin(); next != arguments.end(); ++next)
      if (*next == "--help" || *next == "-h")
        help = true;
      else if (*next == "--version")
        version = true;
      else if (*next == "--print-parameters")
        print_parameters = true;
      else if (*next == "--set")
        {
          if (++next == arguments.end())
            throw Error("--set needs an argument such as 'Solver/Levels=3'");
          overrides.push_back(*next);
        }
      else if (next->rfind("--set=", 0) == 0)
        overrides.push_back(next->substr(6));
      else if (next->rfind('-', 0) == 0)
        throw Error("there is no option '" + *next + "'; see --help");
      else if (file.empty())
        file = *next;
      else
        throw Error("expected one parameter file, but '" + *next +
                    "' is a second; put the argument of --set in quotes");

    if (file.empty() && overrides.empty() &&
        !(help || version || print_parameters))
      throw Error("a parameter file is missing; see --help");
  }


  const char *
  CommandLine::usage()
  {
    return R"(Usage: [mpirun -n N] dealpw FILE.prm [--set 'Subsection/Name=value']...

Solves the Helmholtz equation with plane waves and adaptive BDDC. FILE is in
deal.II's .prm or .json format; the paths of its inputs are relative to it.

  --set 'Solver/Levels=3'  Change a parameter after FILE is read
  --print-parameters       Print all parameters with their values and help
  --version                Print the version
  --help                   Print this text

Exit status: 0 solved, 1 bad input, 2 not converged or Accuracy not reached.
The ranks on a node share its cores; DEAL_II_NUM_THREADS limits their threads.
)";
  }
} // namespace dealpw::driver
