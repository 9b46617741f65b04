// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_solve_choice_h
#define dealpw_solve_choice_h

#include "methods/method.h"

namespace dealpw::internal
{
  /** The methods of a simulation, and the choice among them. */
  template <int dim>
  class Choice
  {
  public:
    /** Refuses options that name no method, or that have the settings of two.
     */
    explicit Choice(const Options &options);

    /** One for each of `methods`. Throws an Error if all decline. Collective.
     */
    std::vector<Offer>
    offers(const Context<dim> &context) const;

    /** The indices of the offers that do not decline, with the cheapest first.
     */
    static std::vector<std::size_t>
    ranking(const std::vector<Offer> &offers);

    const std::vector<std::shared_ptr<Method<dim>>> methods;

    /** The method that the options ask for; null if they leave it open. */
    const Method<dim> *given = nullptr;
  };
} // namespace dealpw::internal

#endif
