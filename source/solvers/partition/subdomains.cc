// SPDX-License-Identifier: LGPL-2.1-or-later

#include <dealpw/subdomains.h>

#include "solvers/partition/decomposition.h"

namespace dealpw
{
  using internal::Decomposition;

  Subdomains::Subdomains(std::shared_ptr<const Decomposition> data)
    : shared_data(std::move(data))
  {
  }


  unsigned int
  Subdomains::size() const
  {
    return data().map.size();
  }


  const std::vector<unsigned int> &
  Subdomains::parts() const
  {
    return data().parts;
  }


  const Decomposition &
  Subdomains::data() const
  {
    return *shared_data;
  }
} // namespace dealpw
