// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_doubts_h
#define dealpw_resolution_doubts_h

#include "resolution/solve_sources.h"

namespace dealpw::internal
{
  /** For an estimate that no search has confirmed. The error can be ten times
   * as large, so there is no margin. */
  inline bool
  deserves_warning(const double estimate, const double accuracy)
  {
    return estimate > std::min(accuracy, 0.1);
  }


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
    check_probes(const WaveField<dim> &field);

    void
    report_reflection(const CellMedium<dim> &medium) const;

    void
    report_model_errors(const CellMedium<dim> &medium) const;

    void
    report_facets(const CellMedium<dim> &medium,
                  const Facet &facet,
                  const char *advice) const;

    const Job<dim> &job;
    std::optional<CellMedium<dim>> last_medium;

    /** The greatest estimate that no search has confirmed. */
    double estimated_error = 0;

    /** The greatest relative error that a probe has on top of the field's. */
    double probe_error = 0;
    dealii::Point<dim> worst_probe;

    double boundary_error = 0;
    bool has_exact_data = false;
  };
} // namespace dealpw::internal

#endif
