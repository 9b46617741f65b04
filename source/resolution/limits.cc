// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/types.h>

#include <cmath>
#include <limits>

#include "base/text.h"
#include "resolution/limits.h"

namespace dealpw::internal
{
  namespace
  {
    bool
    is_direct(const Request &request)
    {
      return request.solver.method == SolverChoice::direct;
    }


    /** In full while that is short. */
    std::string
    whole_number(const double count)
    {
      return rounded(std::round(count), count < 1e10 ? 10 : 3);
    }


    /** A lower bound. The factors on p² were measured in random media. */
    double
    bytes_per_cell(const Request &request, const ProblemSize &size)
    {
      const double p = size.directions;
      const bool is_real =
        size.directions % 2 == 0 && !is_direct(request) && !size.absorbs;
      const double matrices =
        size.has_equal_cells && !is_direct(request) ? 400 * p + 3000 :
        size.dimension == 3                         ? 1200 * p * p :
                              (is_real ? 160 : 280) * p * p;

      // A search holds two fields for each excitation.
      return matrices + (request.searches ?
                           32 * p * static_cast<double>(size.n_excitations) :
                           0);
    }


    /** Which limit some cells exceed, as the end of a sentence about them. */
    std::string
    beyond_limits(const Request &request,
                  const Machine &machine,
                  const double max_unknowns,
                  const double unknowns,
                  const double bytes)
    {
      if (request.searches && unknowns > max_unknowns)
        return join("make ",
                    whole_number(unknowns),
                    " unknowns, but the limit, Maximum unknowns, is ",
                    whole_number(max_unknowns));
      if (bytes > machine.memory)
        return join("need at least ",
                    rounded(bytes / 1e9),
                    " GB of memory, but the limit is ",
                    rounded(machine.memory / 1e9),
                    " GB");
      return {};
    }
  } // namespace


  std::string
  obstacle(const Request &request,
           const Machine &machine,
           const ProblemSize &size)
  {
    const double unknowns = std::round(size.cells) * size.directions;
    const std::string subject = join(whole_number(size.cells),
                                     " cells with ",
                                     size.directions,
                                     " directions ");

    if (const std::string reason =
          beyond_limits(request,
                        machine,
                        request.max_unknowns.value_or(2e6),
                        unknowns,
                        size.cells * bytes_per_cell(request, size));
        !reason.empty())
      return subject + reason;

    // deal.II numbers two real unknowns for each, and Trilinos needs a sign.
    const double max_unknowns = std::floor(
      static_cast<double>(
        std::numeric_limits<dealii::types::global_dof_index>::max()) /
      (is_direct(request) ? 4 : 2));
    if (unknowns > max_unknowns)
      return join(subject,
                  "make ",
                  whole_number(unknowns),
                  " unknowns, but the limit of deal.II's index type is ",
                  whole_number(max_unknowns),
                  " (see DEAL_II_WITH_64BIT_INDICES)");
    return {};
  }


  void
  require_feasible(const Request &request,
                   const Machine &machine,
                   const ProblemSize &size,
                   const double wavelengths)
  {
    const std::string reason = obstacle(request, machine, size);
    if (reason.empty())
      return;
    if (wavelengths == 0)
      refuse("the problem is too large: ", reason);
    const bool has_small_cells =
      size.cells > std::pow(4 * wavelengths, size.dimension);
    refuse("the problem is too large: ",
           reason,
           ". The mesh is ",
           rounded(wavelengths, 4),
           " wavelengths long",
           has_small_cells ?
             ", so far fewer cells would carry the waves. If a sampled medium "
             "set their number, set Mesh/Cells to sample it more coarsely" :
             "; check that the mesh, the speeds and the frequency have "
             "consistent units");
  }


  std::string
  face_mode_obstacle(const Request &request,
                     const Machine &machine,
                     const double cells,
                     const double unknowns,
                     const double bytes)
  {
    const std::string reason =
      beyond_limits(request,
                    machine,
                    request.max_unknowns.value_or(unknowns),
                    unknowns,
                    bytes);
    return reason.empty() ?
             "" :
             whole_number(cells) + " cells with face modes " + reason;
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
