// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_parameters_value_reader_h
#define dealpw_io_parameters_value_reader_h

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/parameters/parameters.h"
#include "io/parameters/settings.h"

namespace dealpw::internal
{
  /**
   * Converts the text of one parameter. Its errors name the file and line.
   * dealii::Patterns cannot do this: every number may be a formula, such as
   * `max(a, 2)`, with commas of its own and with constants that the file may
   * define later.
   */
  class ValueReader
  {
  public:
    static constexpr unsigned int no_limit = std::numeric_limits<int>::max();

    ValueReader(const Parameters &parameters,
                const std::string &path,
                const Constants &constants)
      : value(parameters.get(path))
      , context(parameters.describe(path))
      , constants(&constants)
    {
    }

    /** A reader for a part of the text, such as one item of a list. */
    ValueReader
    part(const std::string &part_text) const
    {
      ValueReader reader = *this;
      reader.value = std::string(trim(part_text));
      return reader;
    }

    /** Refuse the value for this reason, unless the condition holds. */
    void
    require(bool condition, const std::string &reason) const
    {
      if (!condition)
        refuse(context, ": ", reason);
    }

    const std::string &
    text() const
    {
      return value;
    }

    /** Whether the text is this word, in any case. */
    bool
    is(const std::string &word) const
    {
      return lower_case(value) == word;
    }

    /** This reader, or if it has no text, one for `other`. */
    ValueReader
    or_else(const std::string &other) const
    {
      return value.empty() ? part(other) : *this;
    }

    /** Whether no parenthesis closes before it opens. */
    bool
    is_balanced() const
    {
      long depth = 0;
      return std::all_of(value.begin(), value.end(), [&](const char c) {
        return (depth += c == '(' ? 1 : c == ')' ? -1 : 0) >= 0;
      });
    }

    std::vector<ValueReader>
    items(char separator) const
    {
      const ValueReader empty = part("");
      std::vector<ValueReader> readers;
      for (const std::string &item : split(value, separator))
        readers.push_back(empty.part(item));
      return readers;
    }

    /** The label and the rest of "label: rest". */
    std::pair<std::string, ValueReader>
    labelled(char separator, const std::string &form) const
    {
      const std::size_t position =
        value.find(separator, value[0] == '"' ? value.find('"', 1) : 0);
      require(position != std::string::npos && position > 0,
              "expected '" + form + "', but found " + in_quotes(value));
      return {unquoted(value.substr(0, position)),
              part(value.substr(position + 1))};
    }

    Expression
    formula(const std::vector<std::string> &variables) const
    {
      const Expression result = in_context(context, [&] {
        return Expression(value, variables, *constants);
      });
      require(!result.is_constant() || std::isfinite(result({})),
              in_quotes(value) + " is not a finite number");
      return result;
    }

    /** A finite number, which may be written as a formula. */
    double
    number() const
    {
      return formula({})({});
    }

    double
    positive() const
    {
      const double result = number();
      require(result > 0, "expected a positive number");
      return result;
    }

    /** A number strictly between 0 and 1. */
    double
    fraction() const
    {
      const double result = number();
      require(result > 0 && result < 1, "expected a number between 0 and 1");
      return result;
    }

    unsigned int
    integer(unsigned int least, unsigned int most = no_limit) const
    {
      const double result = number();
      require(result == std::floor(result) && result >= least && result <= most,
              join("expected a whole number from ", least, " to ", most));
      return static_cast<unsigned int>(result);
    }

    /** The same, or nothing if the text is `word`. */
    std::optional<unsigned int>
    integer_or(const std::string &word,
               unsigned int least,
               unsigned int most = no_limit) const
    {
      if (is(word))
        return {};
      return integer(least, most);
    }

    /** From `least` to `most` numbers between commas. */
    std::vector<double>
    numbers(std::size_t least, std::size_t most) const
    {
      const std::vector<ValueReader> list = items(',');
      require(list.size() >= least && list.size() <= most,
              join("expected ",
                   least,
                   least == most ? "" : join(" to ", most),
                   " numbers between commas in ",
                   in_quotes(value)));
      std::vector<double> result;
      result.reserve(list.size());
      for (const ValueReader &item : list)
        result.push_back(item.number());
      return result;
    }

    /** One positive integer, or one for each axis. */
    Counts
    counts(unsigned int dimension) const
    {
      Counts result;
      for (const ValueReader &item : items(','))
        result.push_back(item.integer(1));
      require(result.size() == 1 || result.size() == dimension,
              join("expected one number, or ", dimension, " between commas"));
      return result;
    }

    /** Points between semicolons. */
    std::vector<Position>
    points(unsigned int dimension) const
    {
      std::vector<Position> result;
      for (const ValueReader &item : items(';'))
        {
          const std::vector<double> x = item.numbers(dimension, dimension);
          std::copy(x.begin(), x.end(), result.emplace_back().begin());
        }
      return result;
    }

  private:
    std::string value;
    std::string context;
    const Constants *constants;
  };
} // namespace dealpw::internal

#endif
