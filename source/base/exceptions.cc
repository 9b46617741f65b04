// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/exceptions.h>

#include <ostream>
#include <sstream>
#include <utility>

#include "base/text.h"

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


namespace dealpw::internal
{
  void
  throw_error(const std::string &message)
  {
    throw Error(message);
  }


  std::string
  cause_of(const std::exception &exception)
  {
    const auto *const framed =
      dynamic_cast<const dealii::ExceptionBase *>(&exception);
    if (framed == nullptr || dynamic_cast<const Error *>(framed) != nullptr)
      return exception.what();

    std::stringstream info;
    framed->print_info(info);
    std::string line;
    for (std::string word; info >> word;)
      line += (line.empty() ? "" : " ") + word;
    return line;
  }
} // namespace dealpw::internal
