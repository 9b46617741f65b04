// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_methods_limits_h
#define dealpw_methods_limits_h

#include <dealpw/options.h>

#include "base/geometry.h"
#include "base/machine.h"

namespace dealpw::internal
{
  /** The size of a solve. */
  struct SolveSize
  {
    /** With so many times the cells. */
    SolveSize
    times(double growth) const;

    double cells = 0;

    /** What a cell carries, for messages: "24 directions". */
    std::string basis;

    double unknowns = 0;

    /** The memory without which it surely fails, and what it should take. */
    double least_bytes = 0;
    double bytes = 0;
  };


  /** What no method can stay below on so many cells. */
  SolveSize
  least_size_of(unsigned int dimension, double cells);

  /** Which limit a solve exceeds; empty if none. */
  std::string
  exceeded_limit(const Options &options,
                 const Machine &machine,
                 const SolveSize &size);

  /**
   * Refuse a solve that exceeds a limit. If the `wavelengths` along the mesh
   * are given, the message says whether they are the cause.
   */
  void
  require_feasible(const Options &options,
                   const Machine &machine,
                   const SolveSize &size,
                   double wavelengths = 0,
                   unsigned int dimension = 0);

  /** A line of progress for a solve whose data take so many bytes. */
  std::string
  memory_forecast(const Machine &machine, double bytes);

  /** The longest side of a box, in wavelengths. */
  double
  wavelengths_along(const Box &box, double wave_number);
} // namespace dealpw::internal

#endif
