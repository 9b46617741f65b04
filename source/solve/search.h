// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_search_h
#define dealpw_solve_search_h

#include "solve/trial.h"

namespace dealpw::internal
{
  template <int dim>
  struct SearchResult
  {
    enum Ending
    {
      accurate,

      /** Another method may do better. */
      stalled,

      /** None will: the cause is a resonance, or rounding. */
      hopeless,

      /** The search ended early, as the absorbing layer reflects too much. */
      needs_deeper_layer
    };

    Ending ending = accurate;

    /** Why the accuracy was missed, and what to change. */
    std::string failure;

    /** The best that was found. Its results have no fields if there is none to
     * trust. */
    std::shared_ptr<Trial<dim>> best;

    /** Its greatest Confirmation::error. */
    double error = 1;

    /** Whether the layer's echo was measured, and not only estimated. */
    bool is_echo_measured = false;
  };


  /**
   * Solve in pairs of spaces, from `first` and its richer() one on, until they
   * confirm the accuracy. docs/methods/search.md has the steps. The search of
   * the last method that is left has more patience. Collective.
   */
  template <int dim>
  SearchResult<dim>
  search(const SpacePointer<dim> &first,
         bool may_deepen_layer,
         bool is_last_resort);

  /** The message for an accuracy that was missed with this error. */
  std::string
  missed_accuracy(double accuracy,
                  double best_error,
                  const std::string &reason);
} // namespace dealpw::internal

#endif
