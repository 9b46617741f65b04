// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/exceptions.h>

#include <ostream>
#include <utility>

namespace dealpw
{
  Error::Error(std::string message)
    : message(std::move(message))
  {
  }


  const char *
  Error::what() const noexcept
  {
    return message.c_str();
  }


  void
  Error::print_info(std::ostream &out) const
  {
    out << "    " << message << '\n';
  }


  SolverFailure::SolverFailure(std::string message,
                               std::vector<SolveReport> reports)
    : Error(std::move(message))
    , reports(std::move(reports))
  {
  }
} // namespace dealpw
