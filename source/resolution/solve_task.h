// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_resolution_solve_task_h
#define dealpw_resolution_solve_task_h

#include "resolution/solve_sources.h"

namespace dealpw::internal
{
  /**
   * Build the domain, choose what the request leaves open, and hand over a
   * solution for each excitation. Failures and doubts go to the job's observer,
   * and bad input throws an Error. Collective.
   */
  template <int dim>
  void
  solve_task(const Job<dim> &job, const Receiver<dim> &receive);
} // namespace dealpw::internal

#endif
