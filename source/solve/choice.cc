// SPDX-License-Identifier: LGPL-2.1-or-later

#include "base/text.h"
#include "methods/all_methods.h"
#include "solve/choice.h"
#include "solve/diagnosis.h"

namespace dealpw::internal
{
  template <int dim>
  Choice<dim>::Choice(const Options &options)
    : methods(all_methods<dim>())
  {
    const std::vector<std::string> names = discretizations();
    if (!options.discretization.empty() &&
        std::count(names.begin(), names.end(), options.discretization) == 0)
      refuse("The discretization is ",
             in_quotes(options.discretization),
             ", but must be one of ",
             listed(names),
             ".");
    for (const auto &method : methods)
      if (method->name() == options.discretization ||
          method->has_settings_in(options))
        if (const Method<dim> *const other = std::exchange(given, method.get()))
          refuse("The options ask for both ",
                 other->name(),
                 " and ",
                 method->name(),
                 ".");
  }


  template <int dim>
  std::vector<Offer>
  Choice<dim>::offers(const Context<dim> &context) const
  {
    std::vector<Offer> all;
    std::string first_error;
    std::string refusals;
    for (const auto &method : methods)
      {
        const bool is_asked = given == nullptr || given == method.get();
        try
          {
            all.push_back(is_asked ?
                            method->offer(context) :
                            decline("the options ask for " + given->name()));
          }
        catch (const Error &error)
          {
            all.push_back(decline(error.what()));
            first_error = first_error.empty() ? error.what() : first_error;
          }
        all.back().discretization = method->name();
        if (is_asked)
          refusals += join(refusals.empty() ? "" : "; ",
                           method->name(),
                           " decline, as ",
                           all.back().refusal);
      }
    const std::vector<std::size_t> order = ranking(all);
    if (order.empty())
      refuse(first_error.empty() ? refusals :
                                   first_error + advice_on_skin(context));

    // Cells that follow a skin would take minutes, where a wall takes none.
    if (given == nullptr && all[order[0]].seconds > 30)
      if (const std::string advice = advice_on_skin(context); !advice.empty())
        refuse("the problem would take about ",
               std::lround(all[order[0]].seconds),
               " s",
               advice,
               ". To solve it as it is, set Discretization = ",
               all[order[0]].discretization);
    return all;
  }


  template <int dim>
  std::vector<std::size_t>
  Choice<dim>::ranking(const std::vector<Offer> &offers)
  {
    std::vector<std::size_t> order;
    for (std::size_t i = 0; i < offers.size(); ++i)
      if (offers[i].refusal.empty())
        order.push_back(i);

    // The models cannot tell a tenth of a second, so the list decides there.
    const auto cost = [&](const std::size_t i) {
      return std::pair(!offers[i].caveat.empty(),
                       offers[i].seconds + 0.1 * static_cast<double>(i));
    };
    std::stable_sort(order.begin(),
                     order.end(),
                     [&](const std::size_t a, const std::size_t b) {
                       return cost(a) < cost(b);
                     });
    return order;
  }


  template class Choice<2>;
  template class Choice<3>;
} // namespace dealpw::internal


std::vector<std::string>
dealpw::discretizations()
{
  std::vector<std::string> names;
  for (const auto &method : internal::all_methods<2>())
    names.push_back(method->name());
  return names;
}
