// SPDX-License-Identifier: LGPL-2.1-or-later

#include <deal.II/base/types.h>

#include <cmath>
#include <limits>

#include "base/text.h"
#include "methods/plane_waves/element/wave_family.h"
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


    /** With the leanest solver that the request allows. A search can stop
     * short, but a given space is refused only if it surely cannot fit. */
    double
    least_bytes(const Request &request, const ProblemSize &size)
    {
      SystemShape shape;
      describe_size(size, shape);
      shape.tolerance = request.searches ? request.accuracy / 5 : 1e-7;
      return (request.searches ? 1.1 : 0.5) *
             cost_of(choose_solver(request, shape, 0), shape).bytes;
    }


    /** Which limit some cells exceed, as the end of a sentence about them. */
    std::string
    beyond_limits(const Request &request,
                  const Machine &machine,
                  const double unknowns,
                  const double bytes)
    {
      if (const double max_unknowns = request.max_unknowns.value_or(unknowns);
          unknowns > max_unknowns)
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


  void
  describe_size(const ProblemSize &size, SystemShape &shape)
  {
    shape.dimension = size.dimension;
    shape.cells = size.cells;
    shape.size = size.directions;
    // A cut cell also takes the shared matrices from its neighbors.
    shape.distinct =
      size.has_equal_cells ? std::min(1., 1.5 * size.cut_share) : 1;
    shape.lossy = size.absorbs ? 1 : shape.lossy;
    shape.is_real_if_lossless = size.dimension == 2 ?
                                  size.directions % 2 == 0 :
                                  is_symmetric_count(3, size.directions);
    shape.fill = size.has_equal_cells && size.cut_share == 0 &&
                     size.directions >= 48 && shape.is_real_if_lossless ?
                   std::exp2(1. - size.dimension) :
                   1;
    shape.n_excitations = static_cast<double>(size.n_excitations);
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
          beyond_limits(request, machine, unknowns, least_bytes(request, size));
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
    const std::string reason = beyond_limits(request, machine, unknowns, bytes);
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
