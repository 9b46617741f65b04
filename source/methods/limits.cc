// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/types.h>

#include <cmath>

#include "base/text.h"
#include "methods/limits.h"

namespace dealpw::internal
{
  SolveSize
  SolveSize::times(const double growth) const
  {
    return {cells * growth,
            basis,
            unknowns * growth,
            least_bytes * growth,
            bytes * growth};
  }


  SolveSize
  least_size_of(const unsigned int dimension, const double cells)
  {
    // Even with one unknown on each face, a cell takes kilobytes.
    return {cells,
            "the fewest unknowns",
            dimension * cells,
            2000 * dimension * cells};
  }


  std::string
  exceeded_limit(const Options &options,
                 const Machine &machine,
                 const SolveSize &size)
  {
    const auto whole = [](const double count) {
      return rounded(std::round(count), count < 1e10 ? 10 : 3);
    };
    const std::string subject =
      join(whole(size.cells), " cells with ", size.basis);
    const std::string too_many =
      join(subject, " make ", whole(size.unknowns), " unknowns, but the limit");

    // deal.II numbers two real unknowns for each, and Trilinos needs a sign.
    const double most_indices = std::floor(
      static_cast<double>(
        std::numeric_limits<dealii::types::global_dof_index>::max()) /
      (options.solver.method == SolverOptions::direct ? 4 : 2));
    if (size.unknowns > options.max_unknowns.value_or(size.unknowns))
      return join(too_many,
                  ", Maximum unknowns, is ",
                  whole(*options.max_unknowns));
    if (size.least_bytes > machine.memory)
      return join(subject,
                  " need at least ",
                  rounded(size.least_bytes / 1e9),
                  " GB of memory, but the limit is ",
                  rounded(machine.memory / 1e9),
                  " GB");
    if (size.unknowns > most_indices)
      return join(too_many,
                  " of deal.II's index type is ",
                  whole(most_indices),
                  " (see DEAL_II_WITH_64BIT_INDICES)");
    return {};
  }


  void
  require_feasible(const Options &options,
                   const Machine &machine,
                   const SolveSize &size,
                   const double wavelengths,
                   const unsigned int dimension)
  {
    const std::string limit = exceeded_limit(options, machine, size);
    if (limit.empty())
      return;
    if (wavelengths == 0)
      refuse("the problem is too large: ", limit);
    refuse("the problem is too large: ",
           limit,
           ". The mesh is ",
           rounded(wavelengths, 4),
           " wavelengths long",
           size.cells > std::pow(4 * wavelengths, dimension) ?
             ", so far fewer cells would carry the waves. If a sampled medium "
             "set their number, set Mesh/Cells to sample it more coarsely" :
             "; check that the mesh, the speeds and the frequency have "
             "consistent units");
  }


  std::string
  memory_forecast(const Machine &machine, const double bytes)
  {
    // What a process takes with deal.II's libraries and its idle pages.
    const double own =
      2e8 * machine.n_ranks + std::min(bytes, 4e8 * machine.n_ranks);
    return join("about ",
                rounded((bytes + own) / 1e9, 2),
                " GB of the ",
                rounded(machine.memory / 1e9),
                " GB at hand");
  }


  double
  wavelengths_along(const Box &box, const double wave_number)
  {
    double longest = 0;
    for (unsigned int d = 0; d < 3; ++d)
      longest = std::max(longest, box.upper[d] - box.lower[d]);
    return longest * wave_number / (2 * pi);
  }
} // namespace dealpw::internal
