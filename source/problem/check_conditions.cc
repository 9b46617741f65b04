// SPDX-License-Identifier: LGPL-2.1-or-later

#include <cmath>

#include "base/text.h"
#include "parallel/messages.h"
#include "problem/check_conditions.h"

namespace dealpw::internal
{
  void
  check_conditions(const MPI_Comm communicator,
                   const BoundaryConditions &conditions,
                   const std::set<unsigned int> &ids)
  {
    std::vector<double> is_found;
    is_found.reserve(conditions.size());
    for (const auto &entry : conditions)
      is_found.push_back(ids.count(entry.first));
    reduce(communicator, MPI_MAX, is_found);

    auto found = is_found.begin();
    for (const auto &[id, condition] : conditions)
      if (*found++ == 0)
        refuse("There is a condition for the boundary id ",
               id,
               ", but no face of the mesh has that id.");
      else if (!std::isfinite(std::norm(condition.admittance)))
        refuse("The admittance for the boundary id ", id, " is not finite.");
  }
} // namespace dealpw::internal
