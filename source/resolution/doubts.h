// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_doubts_h
#define dealpw_resolution_doubts_h

#include "resolution/solve_sources.h"

namespace dealpw::internal
{
  /** Finds the reasons not to trust a task's solutions. All is collective. */
  template <int dim>
  class Doubts
  {
  public:
    explicit Doubts(const Job<dim> &job);

    void
    add(const Solution<dim> &solution);

    /** Give the observer a warning for each reason. */
    void
    report() const;

  private:
    void
    report_probes_at_corners(const Solution<dim> &solution) const;

    void
    report_reflection(const CellMedium<dim> &medium) const;

    void
    report_model_errors(const CellMedium<dim> &medium) const;

    const Job<dim> &job;
    std::optional<CellMedium<dim>> last_medium;

    /** The greatest estimate that no search has confirmed. */
    double estimated_error = 0;

    double boundary_error = 0;
    bool has_exact_data = false;
  };
} // namespace dealpw::internal

#endif
