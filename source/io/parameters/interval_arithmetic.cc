// SPDX-License-Identifier: LGPL-2.1-or-later

#include <array>
#include <cstddef>
#include <vector>

#include "base/geometry.h"
#include "io/parameters/interval_arithmetic.h"

namespace dealpw::internal
{
  namespace
  {
    double
    apply(const mu::SToken &operation, const std::array<double, 3> &arguments)
    {
      const auto [a, b, c] = arguments;
      const auto truth = [](const bool holds) { return holds ? 1. : 0.; };
      switch (operation.Cmd)
        {
          case mu::cmLE:
            return truth(a <= b);
          case mu::cmGE:
            return truth(a >= b);
          case mu::cmNEQ:
            return truth(a != b);
          case mu::cmEQ:
            return truth(a == b);
          case mu::cmLT:
            return truth(a < b);
          case mu::cmGT:
            return truth(a > b);
          case mu::cmADD:
            return a + b;
          case mu::cmSUB:
            return a - b;
          case mu::cmMUL:
            return a * b;
          case mu::cmDIV:
            return a / b;
          case mu::cmPOW:
            return std::pow(a, b);
          case mu::cmLAND:
            return truth(a != 0 && b != 0);
          case mu::cmLOR:
            return truth(a != 0 || b != 0);
          case mu::cmENDIF:
            return a != 0 ? b : c;
          default:
            return operation.Fun.argc == 1 ?
                     operation.Fun.cb.call_fun<1>(a) :
                   operation.Fun.argc == 2 ?
                     operation.Fun.cb.call_fun<2>(a, b) :
                     operation.Fun.cb.call_fun<3>(a, b, c);
        }
    }


    /**
     * Where an operation may have its extremes along one argument: at the ends
     * and at zero. A function of one argument may also end at ±1, or be
     * trigonometric.
     */
    std::vector<double>
    critical_points(const Interval &x, const bool is_only_argument)
    {
      std::vector<double> points{x.lower};
      const auto add = [&](const double point) {
        if (point > x.lower && point <= x.upper)
          points.push_back(point);
      };
      for (const double point : {x.upper, -0., 0.})
        add(point);
      if (is_only_argument)
        {
          add(-1);
          add(1);
          for (const double quarter : {1, 2, 3, 4})
            for (const double beside : {1 - 1e-15, 1 + 1e-15})
              add((std::floor(x.lower / (pi / 2)) + quarter) * pi / 2 * beside);
        }
      return points;
    }


    Interval
    bounds_of(const mu::SToken &operation,
              const std::vector<Interval> &arguments)
    {
      // min, max, sum and avg take any number of arguments, and rise with each.
      Interval result;
      if (operation.Cmd == mu::cmFUNC && operation.Fun.argc < 0)
        {
          for (const auto end : {&Interval::lower, &Interval::upper})
            {
              std::vector<double> ends(arguments.size());
              for (std::size_t i = 0; i < ends.size(); ++i)
                ends[i] = arguments[i].*end;
              result.include(
                operation.Fun.cb.call_multfun(ends.data(),
                                              -operation.Fun.argc));
            }
          return result;
        }

      std::array<std::vector<double>, 3> points{{{0}, {0}, {0}}};
      for (std::size_t i = 0; i < arguments.size(); ++i)
        points[i] = critical_points(arguments[i], arguments.size() == 1);
      for (const double a : points[0])
        for (const double b : points[1])
          for (const double c : points[2])
            result.include(apply(operation, {{a, b, c}}));
      if ((operation.Cmd == mu::cmEQ || operation.Cmd == mu::cmNEQ) &&
          arguments[0].lower <= arguments[1].upper &&
          arguments[1].lower <= arguments[0].upper)
        result.include(apply(operation, {}));
      return result;
    }
  } // namespace


  Interval
  bounds_of(const mu::Parser &formula,
            const double *const variables,
            const Interval *const intervals)
  {
    // The code is in reverse Polish notation. Both branches of a choice are
    // run.
    std::vector<Interval> stack;
    for (const mu::SToken *token = formula.GetByteCode().GetBase();
         token->Cmd != mu::cmEND;
         ++token)
      if (token->Cmd == mu::cmVAR)
        stack.push_back(intervals[token->Val.ptr - variables]);
      else if (token->Cmd == mu::cmVAL)
        stack.push_back({token->Val.data2, token->Val.data2});
      else if (token->Cmd == mu::cmFUNC && token->Fun.argc == 0)
        stack.push_back({0, 1}); // A random number.
      else if (token->Cmd != mu::cmIF && token->Cmd != mu::cmELSE)
        {
          const auto first = stack.end() - (token->Cmd == mu::cmFUNC ?
                                              std::abs(token->Fun.argc) :
                                            token->Cmd == mu::cmENDIF ? 3 :
                                                                        2);
          *first = bounds_of(*token, {first, stack.end()});
          stack.erase(first + 1, stack.end());
        }
    return stack.back();
  }
} // namespace dealpw::internal
