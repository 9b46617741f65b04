// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cmath>

#include "driver/parameters/value_reader.h"

namespace dealpw::driver
{
  ValueReader::ValueReader(const Parameters &parameters,
                           const std::string &path,
                           const Constants &constants)
    : value(parameters.get(path))
    , context(parameters.describe(path))
    , constants(&constants)
  {
  }


  ValueReader
  ValueReader::part(const std::string &part_text) const
  {
    ValueReader reader = *this;
    reader.value = std::string(trim(part_text));
    return reader;
  }


  void
  ValueReader::require(const bool condition, const std::string &reason) const
  {
    if (!condition)
      refuse(context, ": ", reason);
  }


  const std::string &
  ValueReader::text() const
  {
    return value;
  }


  bool
  ValueReader::is(const std::string &word) const
  {
    return lower_case(value) == word;
  }


  std::vector<ValueReader>
  ValueReader::items(const char separator) const
  {
    const ValueReader empty = part("");
    std::vector<ValueReader> readers;
    for (const std::string &item : split(value, separator))
      readers.push_back(empty.part(item));
    return readers;
  }


  std::pair<std::string, ValueReader>
  ValueReader::labelled(const char separator, const std::string &form) const
  {
    const std::size_t position = value.find(separator);
    require(position != std::string::npos && position > 0,
            "expected '" + form + "', but found " + in_quotes(value));
    return {std::string(trim(value.substr(0, position))),
            part(value.substr(position + 1))};
  }


  Expression
  ValueReader::formula(const std::vector<std::string> &variables) const
  {
    const Expression result = in_context(context, [&] {
      return Expression(value, variables, *constants);
    });
    require(!result.is_constant() || std::isfinite(result({})),
            in_quotes(value) + " is not a finite number");
    return result;
  }


  double
  ValueReader::number() const
  {
    return formula({})({});
  }


  double
  ValueReader::positive() const
  {
    const double result = number();
    require(result > 0, "expected a positive number");
    return result;
  }


  double
  ValueReader::fraction() const
  {
    const double result = number();
    require(result > 0 && result < 1, "expected a number between 0 and 1");
    return result;
  }


  unsigned int
  ValueReader::integer(const unsigned int least, const unsigned int most) const
  {
    const double result = number();
    require(result == std::floor(result) && result >= least && result <= most,
            join("expected a whole number from ", least, " to ", most));
    return static_cast<unsigned int>(result);
  }


  std::optional<unsigned int>
  ValueReader::integer_or(const std::string &word,
                          const unsigned int least,
                          const unsigned int most) const
  {
    if (is(word))
      return {};
    return integer(least, most);
  }


  std::vector<double>
  ValueReader::numbers(const std::size_t least, const std::size_t most) const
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


  Counts
  ValueReader::counts(const unsigned int dimension) const
  {
    Counts result;
    for (const ValueReader &item : items(','))
      result.push_back(item.integer(1));
    require(result.size() == 1 || result.size() == dimension,
            join("expected one number, or ", dimension, " between commas"));
    return result;
  }


  std::vector<Position>
  ValueReader::points(const unsigned int dimension) const
  {
    std::vector<Position> result;
    for (const ValueReader &item : items(';'))
      {
        const std::vector<double> x = item.numbers(dimension, dimension);
        std::copy(x.begin(), x.end(), result.emplace_back().begin());
      }
    return result;
  }
} // namespace dealpw::driver
