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

    /** Takes back a search's claim that the accuracy is met, if it has left an
     * error out. */
    void
    add(Solution<dim> &solution);

    /** Tell the observer each reason: as a failure if it has voided such a
     * claim, and otherwise as a warning. */
    void
    report() const;

  private:
    void
    check_probes(const WaveField<dim> &field);

    bool
    layer_fails(double reflection) const;

    bool
    staircase_fails() const;

    void
    tell(bool is_failure, double error, const std::string &message) const;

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

    /** How much the medium varies within cells that take it at their centers,
     * and the error from that. */
    double variation = 0;
    double staircase_error = 0;

    double boundary_error = 0;
    bool has_exact_data = false;
  };
} // namespace dealpw::internal

#endif
