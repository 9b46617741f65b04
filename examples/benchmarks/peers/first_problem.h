// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_benchmarks_first_problem_h
#define dealpw_benchmarks_first_problem_h

#include "driver/problem.h"

namespace dealpw::peers
{
  /** The first frequency and source of a parameter file, on its own cells. */
  template <int dim>
  struct FirstProblem
  {
    FirstProblem(const driver::Settings &settings,
                 const internal::Machine &machine)
      : settings(settings)
      , problem(settings, machine)
      , task(problem.task(settings.angular_frequencies[0]))
      , medium(task.make_domain(0,
                                {problem.request.layer_cells.value_or(0),
                                 settings.request.layer_strength.value_or(1)}),
               task.medium)
      , excitation(task.make_excitations(medium)[0])
      , exact(driver::exact_wave(settings, problem.sources[0], medium))
    {
    }

    const driver::Settings &settings;
    driver::Problem<dim> problem;
    const internal::Task<dim> task;
    const internal::CellMedium<dim> medium;
    const Excitation<dim> excitation;
    const Wave<dim> exact;
  };
} // namespace dealpw::peers

#endif
