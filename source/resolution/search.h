// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_search_h
#define dealpw_resolution_search_h

#include "resolution/solve_sources.h"

namespace dealpw::internal
{
  template <int dim>
  struct SearchResult
  {
    /** The best that was found. Without fields if there is none to trust. */
    std::vector<Solution<dim>> solutions;

    /** Why the accuracy was missed, and what to change; empty if it was met. */
    std::string failure;

    /** Whether the search ended early, as the layer reflects too much. */
    bool needs_deeper_layer = false;
  };

  /** The SearchResult::failure of a search that has a field. */
  std::string
  missed_accuracy(double accuracy,
                  double best_error,
                  const std::string &reason);

  /**
   * Raise the directions and halve cells until the accuracy is met, starting on
   * the domain of `medium`. docs/accuracy.md has the steps. Collective.
   */
  template <int dim>
  SearchResult<dim>
  search(const Job<dim> &job,
         const CellMedium<dim> &medium,
         bool may_deepen_layer);
} // namespace dealpw::internal

#endif
