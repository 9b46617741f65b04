// SPDX-License-Identifier: LGPL-2.1-or-later

// Interval arithmetic on random formulas must enclose their values.

#include <deal.II/base/mpi.h>

#include <random>

#include "cases.h"
#include "io/parameters/expression.h"

using namespace dealpw::internal;
using namespace dealpw::tests;

namespace
{
  std::string
  random_formula(std::mt19937 &generator, const unsigned int depth)
  {
    static const std::vector<std::string> leaves{"x", "y", "0.5", "3", "pi"};
    static const std::vector<std::string> forms{
      "(#+#)",          "(#-#)",        "(#*#)",
      "(#/(1+abs(#)))", "(#)^2",        "(#)^3",
      "(-(#))",         "sin(#)",       "cos(4*#)",
      "exp(-(#)^2)",    "sqrt(abs(#))", "tanh(#)",
      "min(#,#,#)",     "max(#,#)",     "(#<# ? # : #)",
      "if(#>=#,#,#)",   "(#>0 && #<1)", "(floor(#)==1 || #>2)",
      "sign(#)",        "atan(#)"};
    const std::vector<std::string> &choices = depth == 0 ? leaves : forms;
    std::string formula;
    for (const char c : choices[generator() % choices.size()])
      formula +=
        c == '#' ? random_formula(generator, depth - 1) : std::string(1, c);
    return formula;
  }


  TEST_CASE(enclose_the_values)
  {
    std::mt19937 generator(1);
    std::uniform_real_distribution<> share(0, 1);
    std::string failures;
    for (unsigned int trial = 0; trial < 500; ++trial)
      {
        const std::string text = random_formula(generator, 1 + trial % 3);
        const Expression formula(text, {"x", "y"}, {});
        const double x = 6 * share(generator) - 3;
        const double y = 6 * share(generator) - 3;
        const double side = std::pow(10, 1 - 3 * share(generator));
        const Interval bounds = formula.bounds({{x, x + side}, {y, y + side}});
        const double rounding =
          1e-9 * (1 + std::abs(bounds.lower) + std::abs(bounds.upper));
        bool holds = true;
        for (unsigned int i = 0; i < 50; ++i)
          {
            const double value = formula(
              {x + side * share(generator), y + side * share(generator)});
            holds = holds && value >= bounds.lower - rounding &&
                    value <= bounds.upper + rounding;
          }
        failures += holds ? "" : text + '\n';
      }
    check("all values lie within the bounds", failures.empty(), failures);
  }


  TEST_CASE(are_tight_if_each_variable_occurs_once)
  {
    const Interval bounds =
      Expression("(x-1)^2 + sin(y)", {"x", "y"}, {}).bounds({{0, 3}, {0, 2}});
    check_within("the least value", bounds.lower, -1e-14, 1e-14);
    check_within("the greatest value", bounds.upper, 5 - 1e-14, 5 + 1e-14);
  }
} // namespace


int
main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_cases(argc, argv);
}
