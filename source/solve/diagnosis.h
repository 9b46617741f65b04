// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_diagnosis_h
#define dealpw_solve_diagnosis_h

#include <string>

#include "solve/trial.h"

namespace dealpw::internal
{
  /** Where most of a trial's error lies, what is there, and what to do about
   * it. Collective. */
  template <int dim>
  std::string
  diagnose(const Trial<dim> &trial);

  /** The end of a message that a problem is too large: empty unless a material
   * has a thin skin. Collective. */
  template <int dim>
  std::string
  advice_on_skin(const Context<dim> &context);
} // namespace dealpw::internal

#endif
