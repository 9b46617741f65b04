// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/exceptions.h>

#include "base/text.h"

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
