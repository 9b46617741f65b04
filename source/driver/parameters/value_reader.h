// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_driver_parameters_value_reader_h
#define dealpw_driver_parameters_value_reader_h

#include <limits>

#include "driver/parameters/parameters.h"
#include "driver/parameters/settings.h"

namespace dealpw::driver
{
  /**
   * Converts the text of one parameter. Its errors name the file and line.
   * dealii::Patterns cannot do this: every number may be a formula, such as
   * `max(a, 2)`, with the user's constants and with commas of its own.
   */
  class ValueReader
  {
  public:
    static constexpr unsigned int no_limit = std::numeric_limits<int>::max();

    ValueReader(const Parameters &parameters,
                const std::string &path,
                const Constants &constants);

    /** A reader for a part of the text, such as one item of a list. */
    ValueReader
    part(const std::string &part_text) const;

    /** Refuse the value for this reason, unless the condition holds. */
    void
    require(bool condition, const std::string &reason) const;

    const std::string &
    text() const;

    /** Whether the text is this word, in any case. */
    bool
    is(const std::string &word) const;

    std::vector<ValueReader>
    items(char separator) const;

    /** The label and the rest of "label: rest". */
    std::pair<std::string, ValueReader>
    labelled(char separator, const std::string &form) const;

    Expression
    formula(const std::vector<std::string> &variables) const;

    /** A finite number, which may be written as a formula. */
    double
    number() const;

    double
    positive() const;

    /** A number strictly between 0 and 1. */
    double
    fraction() const;

    unsigned int
    integer(unsigned int least, unsigned int most = no_limit) const;

    /** The same, or nothing if the text is `word`. */
    std::optional<unsigned int>
    integer_or(const std::string &word,
               unsigned int least,
               unsigned int most = no_limit) const;

    /** From `least` to `most` numbers between commas. */
    std::vector<double>
    numbers(std::size_t least, std::size_t most) const;

    /** One positive integer, or one for each axis. */
    Counts
    counts(unsigned int dimension) const;

    /** Points between semicolons. */
    std::vector<Position>
    points(unsigned int dimension) const;

  private:
    std::string value;
    std::string context;
    const Constants *constants;
  };
} // namespace dealpw::driver

#endif
