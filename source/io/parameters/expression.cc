// SPDX-License-Identifier: LGPL-2.1-or-later

#include <muParser.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <mutex>
#include <set>

#include "base/compat.h"
#include "base/text.h"
#include "io/parameters/expression.h"
#include "io/parameters/interval_arithmetic.h"

namespace dealpw::internal
{
  namespace
  {
    // The functions that users of dealii::FunctionParser know.
    void
    define_functions(mu::Parser &parser)
    {
      parser.DefineFun(
        "if", +[](double c, double a, double b) { return c != 0 ? a : b; });
      parser.DefineFun(
        "pow", +[](double a, double b) { return std::pow(a, b); });
      parser.DefineFun(
        "floor", +[](double a) { return std::floor(a); });
      parser.DefineFun(
        "ceil", +[](double a) { return std::ceil(a); });
      parser.DefineFun(
        "log", +[](double a) { return std::log(a); });
      parser.DefineFun(
        "int", +[](double a) { return std::round(a); });
      parser.DefineFun(
        "cot", +[](double a) { return 1 / std::tan(a); });
      parser.DefineFun(
        "csc", +[](double a) { return 1 / std::sin(a); });
      parser.DefineFun(
        "sec", +[](double a) { return 1 / std::cos(a); });
      parser.DefineFun(
        "erf", +[](double a) { return std::erf(a); });
      parser.DefineFun(
        "erfc", +[](double a) { return std::erfc(a); });
      for (const char *const name : {"pi", "Pi", "PI", "_pi"})
        parser.DefineConst(name, pi);
    }


    // muparser would take "x = 1 ? a : b" as an assignment, without a word.
    bool
    has_assignment(const std::string &formula)
    {
      for (std::size_t i = 0; i < formula.size(); ++i)
        if (std::string_view("<>!=").find(formula[i]) != std::string::npos &&
            formula[i + 1] == '=')
          ++i;
        else if (formula[i] == '=')
          return true;
      return false;
    }


    // muparser allows no space between a function and its parenthesis.
    std::string
    close_up_calls(const std::string &formula)
    {
      std::string result;
      for (const char c : formula)
        {
          if (c == '(')
            result.erase(result.find_last_not_of(' ') + 1);
          result += c;
        }
      return result;
    }
  } // namespace


  struct Expression::Parser
  {
    /** A muparser evaluates one formula at a time, so each thread has its own.
     */
    struct Instance
    {
      explicit Instance(const Parser &source, const bool may_optimize = true)
        : variables(source.names.size())
      {
        define_functions(formula);
        // The optimizer truncates constant operands of && and || to integers,
        // so that 0.5 would be false. Without it, all but zero is true.
        formula.EnableOptimizer(
          may_optimize && source.text.find_first_of("&|") == std::string::npos);
        for (const auto &[name, value] : source.constants)
          formula.DefineConst(name, value);
        for (std::size_t i = 0; i < variables.size(); ++i)
          formula.DefineVar(source.names[i], &variables[i]);
        formula.SetExpr(source.text);
        formula.Eval();
      }

      mu::Parser formula;
      std::vector<double> variables;
      std::mutex mutex;
    };

    std::string text;
    std::vector<std::string> names;
    Constants constants;
    std::set<std::string> used_names;
    std::array<std::unique_ptr<Instance>, 64> instances;
    std::array<std::once_flag, 64> is_made;

    /** Its code has only the plain operations, which bounds_of() knows. */
    std::unique_ptr<const Instance> plain;
  };


  Expression::Expression(const std::string &formula,
                         const std::vector<std::string> &variables,
                         const Constants &constants)
  {
    if (const auto number = to_number(formula))
      {
        constant = *number;
        return;
      }
    if (trim(formula).empty())
      refuse("a value is missing");
    if (has_assignment(formula))
      refuse("write == to compare, not =");
    if (formula.find('"') != std::string::npos)
      refuse("a formula takes no quotation marks");

    parser = std::make_shared<Parser>();
    parser->names = variables;
    parser->text = close_up_calls(formula);
    parser->constants = constants;
    try
      {
        parser->plain = std::make_unique<Parser::Instance>(*parser, false);
        const Parser::Instance &trial = *parser->plain;
        constant = trial.formula.Eval();
        if (trial.formula.GetNumResults() != 1)
          refuse("one value is expected; write decimals with a point");
        for (const auto &variable : trial.formula.GetUsedVar())
          parser->used_names.insert(variable.first);
        // Listing the variables has emptied the code.
        trial.formula.Eval();
        if (parser->used_names.empty())
          parser.reset();
      }
    catch (const mu::ParserError &error)
      {
        std::string names = "pi";
        for (const std::string &name : variables)
          names += ", " + name;
        refuse("cannot read the formula ",
               in_quotes(formula),
               ", which may use ",
               names,
               " and Constants: ",
               error.GetMsg().substr(0, 120));
      }
  }


  double
  Expression::operator()(const std::initializer_list<double> values) const
  {
    if (is_constant())
      return constant;
    static std::atomic<std::size_t> n_threads_seen = 0;
    thread_local const std::size_t thread = n_threads_seen++;
    const std::size_t slot = thread % parser->instances.size();
    std::call_once(parser->is_made[slot], [&] {
      // Making a parser and parsing both use static data of muparser.
      static std::mutex muparser;
      const std::lock_guard lock(muparser);
      parser->instances[slot] = std::make_unique<Parser::Instance>(*parser);
    });
    Parser::Instance &own = *parser->instances[slot];
    const std::lock_guard lock(own.mutex);
    std::copy(values.begin(), values.end(), own.variables.begin());
    return own.formula.Eval();
  }


  Interval
  Expression::bounds(const std::initializer_list<Interval> intervals) const
  {
    return is_constant() ? Interval{constant, constant} :
                           bounds_of(parser->plain->formula,
                                     parser->plain->variables.data(),
                                     intervals.begin());
  }


  bool
  Expression::is_constant() const
  {
    return parser == nullptr;
  }


  bool
  Expression::uses(const std::string &variable) const
  {
    return parser && parser->used_names.count(variable) > 0;
  }


  bool
  Expression::is_zero() const
  {
    return is_constant() && constant == 0;
  }
} // namespace dealpw::internal
