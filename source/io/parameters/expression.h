// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_expression_h
#define dealpw_io_parameters_expression_h

#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "base/interval.h"
#include "base/text.h"

namespace dealpw::internal
{
  /** Named numbers that a formula may use. */
  using Constants = std::map<std::string, double>;

  /**
   * A real formula. dealii::FunctionParser has at most four variables, which is
   * too few for boundary data, so this uses its muparser directly.
   */
  class Expression
  {
  public:
    /** The constant zero. */
    Expression() = default;

    explicit Expression(const double constant)
      : constant(constant)
    {
    }

    /** Parse the formula, or throw an Error that says what is wrong with it. */
    Expression(const std::string &formula,
               const std::vector<std::string> &variables,
               const Constants &constants);

    /** The value for these values of the variables. Safe in threads. */
    double
    operator()(std::initializer_list<double> values) const;

    /** Bounds of the values while each variable is in its interval. They may be
     * too wide. */
    Interval
    bounds(std::initializer_list<Interval> intervals) const;

    /** Whether the formula uses none of its variables. */
    bool
    is_constant() const;

    bool
    uses(const std::string &variable) const;

    /** Whether it is the constant zero. */
    bool
    is_zero() const;

  private:
    struct Parser;

    double constant = 0;
    std::shared_ptr<Parser> parser;
  };
} // namespace dealpw::internal

#endif
