// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_record_h
#define dealpw_solve_record_h

#include <dealpw/bddc_statistics.h>
#include <dealpw/exceptions.h>

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace dealpw
{
  /**
   * What a method predicts for a problem, or why it declines. The prediction
   * is for the first two spaces, and uses no clock.
   */
  struct Offer
  {
    /** One of discretizations(). */
    std::string discretization;

    /** Why the method declines. If this is not empty, the rest is. */
    std::string refusal = {};

    /** The time on the machine that the method's rates were fitted on. */
    double seconds = 0;

    /** The memory of all ranks together. */
    double bytes = 0;

    /** The complex unknowns of the larger space. */
    double unknowns = 0;

    /** The amounts of work, by the names of the rates that turn them into
     * `seconds`. */
    std::map<std::string, double> work = {};

    /** What the method would change in the problem. Offers without this come
     * first. */
    std::string caveat = {};
  };


  /**
   * The figures of one solution. They are those of `summary.json`, which
   * docs/reference/results.md explains. Errors are relative, in the
   * @f$L^2@f$ norm.
   */
  struct SolveRecord : SolveReport
  {
    /** The value of a figure that a solve does not have. */
    static constexpr double missing = std::numeric_limits<double>::quiet_NaN();

    /** The method that solved. */
    std::string discretization;

    /** Those of all methods. */
    std::vector<Offer> offers;

    /** With the absorbing layer. */
    std::size_t cells = 0;

    /** Complex ones. */
    std::size_t unknowns = 0;

    /** Zero without plane waves. */
    unsigned int directions = 0;

    /** Whether they are DirectionSet::symmetric. */
    bool has_symmetric_directions = false;

    /** The most along a side of a cell; zero without face modes. */
    unsigned int tiles = 0;

    /** The same for the modes along a side of a face. */
    unsigned int modes = 0;

    /** The greatest degree of the polynomials; zero for plane waves. */
    unsigned int degree = 0;

    /** The linear solver: `bddc`, `blocks` or `direct`. */
    std::string method;

    /** Those of BDDC. */
    unsigned int subdomains = 1;

    /** What BDDC built. */
    BDDCStatistics bddc;

    /** The operations of CG with diagonal blocks, for plane waves. */
    double solver_flops = missing;

    /** The least distance across the absorbing layer. */
    double layer_depth = missing;

    /** Its AbsorbingLayer::strength. */
    double layer_strength = missing;

    /** The method's own estimate, or the solver's error if that is larger. */
    double estimated_error = missing;

    /**
     * The error as extrapolated from this field's distance to the solution in
     * a second space. Options::accuracy is held against it.
     */
    double confirmed_error = missing;

    /** The same for the values at Problem::probes, relative to their own sizes.
     */
    double probe_error = missing;

    /** The same for the far field, if the Problem needs one. */
    double far_field_error = missing;

    /** ErrorEstimate::boundary_error, or the measured echo of the absorbing
     * layer if that is larger. It is part of none of the above. */
    double boundary_error = missing;

    /** The distance from Source::exact_solution. */
    double relative_l2_error = missing;

    /** Whether the accuracy was confirmed; empty if the options fix the space.
     */
    std::optional<bool> accuracy_met;

    /** Wall-clock seconds of the last solve. */
    struct Seconds
    {
      double mesh = 0;       ///< Making the first cells.
      double assembly = 0;   ///< The matrix.
      double setup = 0;      ///< The solver's set-up.
      double solve = 0;      ///< For each source, with its right side.
      double evaluation = 0; ///< The estimate.
    } seconds;               ///< Where the time went.
  };


  /** Hears how a solve goes. All ranks make the same calls. */
  class Observer
  {
  public:
    /** Virtual, for derived classes. */
    virtual ~Observer() = default;

    /** The input has passed all checks, and a solver is about to be set up. */
    virtual void
    start()
    {
    }

    /** A step is done. */
    virtual void
    progress(const std::string & /*phase*/, const std::string & /*text*/)
    {
    }

    /** A doubt about a result. */
    virtual void
    warn(const std::string &message) = 0;
  };
} // namespace dealpw

#endif
