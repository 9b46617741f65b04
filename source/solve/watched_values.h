// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_watched_values_h
#define dealpw_solve_watched_values_h

#include "methods/method.h"

// The values that a user looks at: those at the probes, and the far field.
// docs/methods/search.md says what their errors are relative to.
namespace dealpw::internal
{
  /** Enter them into a result. Collective. */
  template <int dim>
  void
  watch_values(const PreparedProblem<dim> &problem,
               const WaveField<dim> &field,
               Result<dim> &result);

  /** The relative distances between those of two results. */
  struct WatchedDistances
  {
    double probes = 0;
    double far_field = 0;

    /** What the probes may be off by beside a singularity, where the error
     * falls very slowly. */
    double probes_if_singular = 0;

    /** The index of the probe that has changed most. */
    std::size_t worst_probe = 0;
  };

  template <int dim>
  WatchedDistances
  watched_distances(const PreparedProblem<dim> &problem,
                    const Result<dim> &poor,
                    const Result<dim> &rich);

  /** The size of the values at the probes, over that of the field; at most 1.
   */
  template <int dim>
  double
  loudness_of_probes(const PreparedProblem<dim> &problem,
                     const Result<dim> &result);
} // namespace dealpw::internal

#endif
