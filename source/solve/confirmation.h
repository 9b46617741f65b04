// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_confirmation_h
#define dealpw_solve_confirmation_h

#include "solve/trial.h"

namespace dealpw::internal
{
  /** Above this, an estimate only says that the field is wrong. */
  inline constexpr double unresolved = 0.1;


  /** What the fields of one source in two spaces say of the one that is kept.
   */
  struct Confirmation
  {
    /** The greatest of the field's, the probes' and the far field's. */
    double error = 0;

    /** What has that error, if the field as a whole meets the accuracy. */
    std::string laggard = {};

    /** The richer field's error over the poorer one's; zero if that is not
     * known. */
    double ratio = 0;

    /** Their distance over that of the pair before; 1 if there was none. */
    double ratio_of_distances = 1;
  };


  /**
   * Set the confirmed errors and `accuracy_met` in the trial that the
   * rules keep, and return the confirmation of its worst source. Collective.
   *
   * @param distances For each source, that of the pair before on the same
   * cells, or empty. They are replaced by this pair's.
   */
  template <int dim>
  Confirmation
  compare(Trial<dim> &poor,
          Trial<dim> &rich,
          const SearchRules &rules,
          std::vector<double> &distances);
} // namespace dealpw::internal

#endif
