// SPDX-License-Identifier: LGPL-2.1-or-later

// Damage valid inputs at random. Each reader must return a sound result or
// throw a dealpw::Error: no crash, no hang and no other exception. Formulas and
// parameter files are also drawn at random, with values that the test knows.

#include <deal.II/base/parameter_handler.h>

#include <dealpw/exceptions.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <map>
#include <random>
#include <sstream>

#include "damage.h"
#include "io/models/samples.h"
#include "io/parameters/expression.h"
#include "io/parameters/parameter_file.h"

using namespace dealpw::internal;
using dealpw::tests::damaged;
using dealpw::tests::n_rounds;

namespace
{
  // `read` says whether its result is sound.
  void
  fuzz(std::ostream &out,
       const std::string &name,
       const std::string &valid,
       const std::function<bool(const std::string &)> &read)
  {
    std::mt19937 random(1);
    bool sound = read(valid);
    bool any_refused = false;
    for (long n = n_rounds(); n > 0; --n)
      try
        {
          sound = read(damaged(valid, random)) && sound;
        }
      catch (const dealpw::Error &)
        {
          any_refused = true;
        }
    out << name << (sound && any_refused ? ": OK\n" : ": FAILED\n");
  }


  bool
  read_speeds(const std::string &bytes)
  {
    std::ofstream("speeds", std::ios::binary) << bytes;
    const Samples samples("speeds", {2, {3, 2}});
    std::vector<double> speeds;
    for (std::size_t i = 0; i < n_samples(samples.counts()); ++i)
      speeds.push_back(samples[{{i / 2, i % 2, 0}}]);
    return speeds.size() == 6 &&
           std::all_of(speeds.begin(), speeds.end(), [](const double c) {
             return c > 0 && std::isfinite(c);
           });
  }


  bool
  read_parameters(const std::string &bytes)
  {
    bool sound = true;
    for (const Assignment &given :
         parse_parameters(decode_text(bytes), "no/such/folder/input"))
      sound = sound && std::any_of(declarations().begin(),
                                   declarations().end(),
                                   [&](const Declaration &declared) {
                                     return declared.path == given.path;
                                   });
    return sound;
  }


  // Random values for all parameters come back from the text that a
  // ParameterHandler writes for them.
  bool
  reads_written(const dealii::ParameterHandler::OutputStyle style)
  {
    const std::vector<std::string> values{
      "", "2", "a b", "1, 2; 3, 4", "x <= 1 ? 2 : 3", "../a.msh", "0: 1, 2"};
    std::mt19937 random(1);
    dealii::ParameterHandler handler;
    std::map<std::string, std::string> written;
    for (const Declaration &declared : declarations())
      {
        const std::vector<std::string> names = split(declared.path, '/');
        written[declared.path] = values[random() % values.size()];
        if (names.size() > 1)
          handler.enter_subsection(names.front());
        handler.declare_entry(names.back(),
                              declared.default_value,
                              dealii::Patterns::Anything(),
                              declared.help);
        handler.set(names.back(), written[declared.path]);
        if (names.size() > 1)
          handler.leave_subsection();
      }

    std::ostringstream text;
    handler.print_parameters(text, style);
    std::map<std::string, std::string> read;
    for (const Assignment &given : parse_parameters(text.str(), "input"))
      read[given.path] = given.value;
    return read == written;
  }


  // Operators from the loosest to the tightest binding.
  enum Precedence
  {
    choice,
    disjunction,
    conjunction,
    comparison,
    sum,
    product,
    power,
    operand
  };

  // A formula, with its value for x = 0.75 and a = -2.
  struct Formula
  {
    std::string text;
    double value;
    Precedence precedence = operand;
  };


  // With parentheses only where they are needed, so that precedence is tested.
  std::string
  enclosed(const Formula &formula, const int least_precedence)
  {
    return formula.precedence < least_precedence ? '(' + formula.text + ')' :
                                                   formula.text;
  }


  // All numbers are short binary fractions, so that no operation rounds and
  // no comparison depends on the order of evaluation.
  Formula
  random_formula(std::mt19937 &random, const unsigned int depth)
  {
    static const std::vector<Formula> leaves{{"x", 0.75},
                                             {"a", -2},
                                             {"0", 0},
                                             {"1", 1},
                                             {"3", 3},
                                             {"0.5", 0.5},
                                             {"25e-2", 0.25}};
    if (depth == 0 || random() % 6 == 0)
      return leaves[random() % leaves.size()];

    const Formula p = random_formula(random, depth - 1);
    const Formula q = random_formula(random, depth - 1);
    const Formula r = random_formula(random, depth - 1);
    const double u = p.value;
    const double v = q.value;
    const std::string space(random() % 2, ' ');
    const auto infix = [&](const std::string &symbol,
                           const Precedence precedence,
                           const double value) {
      return Formula{join(enclosed(p, precedence),
                          space,
                          symbol,
                          space,
                          enclosed(q, precedence + 1)),
                     value,
                     precedence};
    };
    const auto call = [&](const std::string &name,
                          const std::string &arguments,
                          const double value) {
      return Formula{join(name, space, '(', arguments, ')'), value};
    };
    const double chosen = u != 0 ? v : r.value;
    const std::vector<Formula> candidates{
      {join(enclosed(p, disjunction), " ? ", q.text, " : ", r.text),
       chosen,
       choice},
      infix("||", disjunction, u != 0 || v != 0),
      infix("&&", conjunction, u != 0 && v != 0),
      infix("<", comparison, u < v),
      infix("<=", comparison, u <= v),
      infix(">", comparison, u > v),
      infix(">=", comparison, u >= v),
      infix("==", comparison, u == v),
      infix("!=", comparison, u != v),
      infix("+", sum, u + v),
      infix("-", sum, u - v),
      infix("*", product, u * v),
      {enclosed(p, product) + "/4", u / 4, product},
      {'-' + enclosed(p, power), -u, sum},
      {enclosed(p, operand) + "^2", u * u, power},
      call("pow", p.text + ", 2", u * u),
      call("abs", p.text, std::abs(u)),
      call("floor", p.text, std::floor(u)),
      call("ceil", p.text, std::ceil(u)),
      call("min", join(p.text, ", ", q.text), std::min(u, v)),
      call("max", join(p.text, ", ", q.text), std::max(u, v)),
      call("if", join(p.text, ", ", q.text, ", ", r.text), chosen)};
    return candidates[random() % candidates.size()];
  }


  // The value for x = 0.75 and a = -2, or nothing if the text is refused.
  std::optional<double>
  evaluate(const std::string &text, const bool x_is_constant = false)
  try
    {
      return x_is_constant ?
               Expression(text, {}, {{"a", -2}, {"x", 0.75}})({}) :
               Expression(text, {"x"}, {{"a", -2}})({0.75});
    }
  catch (const dealpw::Error &)
    {
      return {};
    }


  bool
  has_its_value(const Formula &formula, std::mt19937 &)
  {
    return evaluate(formula.text) == formula.value &&
           evaluate(formula.text, true) == formula.value;
  }


  // No formula stays valid with one more parenthesis, an unknown sign, a
  // missing operand, an assignment, or a wrong number of values.
  bool
  is_refused_with_a_mistake(const Formula &formula, std::mt19937 &random)
  {
    const std::string &text = formula.text;
    const std::vector<std::string> mistakes{
      std::string(text).insert(random() % text.size(),
                               1,
                               "()$\""[random() % 4]),
      text + " + y",
      text + " *",
      text + " ? 1",
      "x = " + text,
      text + ", 1",
      "pow(" + text + ')'};
    return !evaluate(mistakes[random() % mistakes.size()]);
  }


  // Random damage may leave a valid formula. Its value must then be the same
  // whether x is a variable or a constant, which muparser folds while parsing.
  bool
  is_consistent_when_damaged(const Formula &formula, std::mt19937 &random)
  {
    const std::string text = damaged(formula.text, random);
    const std::optional<double> u = evaluate(text);
    const std::optional<double> v = evaluate(text, true);
    if (u == v || !u || !v)
      return u == v;
    return (std::isnan(*u) && std::isnan(*v)) ||
           std::abs(*u - *v) < 1e-12 * std::max(1., std::abs(*u));
  }


  void
  check_formulas(std::ostream &out,
                 const std::string &name,
                 bool (*const holds)(const Formula &, std::mt19937 &))
  {
    std::mt19937 random(1);
    for (long n = n_rounds(); n > 0; --n)
      if (const Formula formula = random_formula(random, 3);
          !holds(formula, random))
        {
          out << name << ": FAILED for " << formula.text << '\n';
          return;
        }
    out << name << ": OK\n";
  }
} // namespace


int
main()
{
  std::ofstream out("output");
  fuzz(out, "text", "top, low\n1.5, 2\n3e2 4 # 7\n5;6D0\n", read_speeds);
  fuzz(out, "float32", "\1bcD\2fgD\3ijE\4lmD\5opE\6rsD", read_speeds);
  fuzz(out,
       "prm",
       "set Directions = 9 # p\nsubsection Mesh\n set Cells = 1, \\\n 2\nend\n",
       read_parameters);
  fuzz(out,
       "json",
       R"({"Directions": {"value": 9}, "Output": {"Probes": [[1, 2], [3]]}})",
       read_parameters);

  using Handler = dealii::ParameterHandler;
  for (const auto &[name, style] : {std::pair{"prm", Handler::PRM},
                                    {"short prm", Handler::ShortPRM},
                                    {"json", Handler::JSON},
                                    {"short json", Handler::ShortJSON}})
    out << name << " from ParameterHandler"
        << (reads_written(style) ? ": OK\n" : ": FAILED\n");

  check_formulas(out, "values of formulas", has_its_value);
  check_formulas(out, "formulas with a mistake", is_refused_with_a_mistake);
  check_formulas(out, "damaged formulas", is_consistent_when_damaged);
}
