// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_doubts_h
#define dealpw_solve_doubts_h

#include "methods/method.h"

namespace dealpw::internal
{
  /** Finds the reasons not to trust the fields of one frequency. All is
   * collective. */
  template <int dim>
  class Doubts
  {
  public:
    /** Takes back a search's claim that the accuracy is met, if it has left an
     * error out. */
    void
    add(const CellMedium<dim> &medium, Result<dim> &result);

    /** Returns the reasons that have voided such a claim, and warns of the
     * others. */
    std::vector<std::string>
    report() const;

  private:
    void
    check_probes(const WaveField<dim> &field);

    std::string
    describe_reflection() const;

    void
    warn_of_facets(const FacetingError &facet, const char *advice) const;

    std::optional<CellMedium<dim>> medium;

    /** The greatest estimate that no search has confirmed. */
    double estimated_error = 0;

    /** The greatest relative error that a probe has on top of the field's. */
    double probe_error = 0;
    dealii::Point<dim> worst_probe;

    /** The error from taking a medium that varies within cells at their
     * centers. */
    double staircase_error = 0;
    bool staircase_fails = false;

    /** The greatest Result::faceting_error. */
    double faceting_error = 0;

    double boundary_error = 0;
    bool layer_fails = false;

    bool has_exact_data = false;

    /** Whether a source has data or a volume source, which came out as zero. */
    bool has_lost_source = false;
  };


  /** The end of a message about a missed accuracy. Empty unless bodies in 3D
   * have edges. */
  template <int dim>
  std::string
  advice_on_bodies(const Problem<dim> &problem);
} // namespace dealpw::internal

#endif
