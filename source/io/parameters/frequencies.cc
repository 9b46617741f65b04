// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>
#include <utility>

#include "io/parameters/frequencies.h"

namespace dealpw::internal
{
  namespace
  {
    constexpr double max_frequencies = 100000;

    bool
    is_listed(const std::string &name, const std::vector<std::string> &names)
    {
      return std::find(names.begin(), names.end(), name) != names.end();
    }


    std::set<std::string>
    words_in(const std::string &text)
    {
      std::set<std::string> words;
      std::string word;
      for (const char c : text + ' ')
        if (std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_')
          word += c;
        else
          words.insert(std::exchange(word, {}));
      return words;
    }


    bool
    mentions(const std::string &text, const std::vector<std::string> &names)
    {
      const std::set<std::string> words = words_in(text);
      return std::any_of(names.begin(),
                         names.end(),
                         [&](const std::string &name) {
                           return words.count(name) > 0;
                         });
    }


    void
    define_constant(const ValueReader &item,
                    const std::string &name,
                    const double number,
                    Constants &constants)
    {
      item.require(lower_case(name) != "pi" &&
                     !is_listed(name, boundary_variables),
                   "the name " + in_quotes(name) + " is taken");
      constants[name] = number;
      item.part(name).number(); // refuses a name that is not a word
    }


    /** A number, or `first:step:last`. */
    std::vector<double>
    expand_range(const ValueReader &item, const std::size_t n_earlier)
    {
      const std::vector<ValueReader> parts = item.items(':');
      if (parts.size() <= 1 || item.items('?').size() > 1)
        return {item.positive()};
      item.require(parts.size() == 3, "expected a range 'first:step:last'");
      const double first = parts[0].positive();
      const double step = parts[1].number();
      const double last = parts[2].positive();
      item.require(step != 0 && (last - first) / step >= 0,
                   "the steps of " + in_quotes(item.text()) +
                     " do not lead to its end; write 'first:step:last'");
      const double n_steps = std::floor((last - first) / step + 1e-9);
      item.require(static_cast<double>(n_earlier) + n_steps < max_frequencies,
                   join("has more than ", max_frequencies, " frequencies"));
      item.require(n_steps > 0 || first == last,
                   "the step of " + in_quotes(item.text()) +
                     " is longer than the range; write 'first:step:last'");
      std::vector<double> values;
      for (unsigned int i = 0; i <= n_steps; ++i)
        values.push_back(first + i * step);
      if (std::abs(values.back() - last) < 1e-9 * std::abs(step))
        values.back() = last;
      return values;
    }


    /** Linear between the rows, whose first column rises or falls. */
    std::optional<double>
    interpolate(const NumberTable &table,
                const std::size_t column,
                const double f)
    {
      for (std::size_t row = 0; row < table.n_rows(); ++row)
        if (std::abs(table(row, 0) - f) < 1e-12 * f)
          return table(row, column);
        else if (row > 0 && (table(row - 1, 0) < f) != (table(row, 0) < f))
          return table(row, column) +
                 (f - table(row, 0)) / (table(row - 1, 0) - table(row, 0)) *
                   (table(row - 1, column) - table(row, column));
      return {};
    }


    /** The name and the formula of each constant. */
    std::vector<std::pair<std::string, ValueReader>>
    definitions(const ParameterReader &reader)
    {
      std::vector<std::pair<std::string, ValueReader>> result;
      for (const ValueReader &item : reader.value("Constants").items(';'))
        result.push_back(item.labelled('=', "name = value"));
      return result;
    }
  } // namespace


  Frequencies::Frequencies(const ParameterReader &given)
    : reader(given)
  {
    std::vector<std::string> defined;
    for (const auto &definition : definitions(reader))
      defined.push_back(definition.first);
    for (const char *const name : {"f", "omega"})
      if (!is_listed(name, defined))
        varying_names.emplace_back(name);
    read_tables();
    for (const Table &table : tables)
      for (const std::string &name : table.names)
        {
          table.parameter.require(!is_listed(name, defined) &&
                                    !is_listed(name, varying_names),
                                  "the name " + in_quotes(name) + " is taken");
          varying_names.push_back(name);
        }

    // The frequencies may use the constants that do not depend on them.
    std::vector<std::string> unknown = varying_names;
    for (const auto &[name, formula] : definitions(reader))
      if (mentions(formula.text(), unknown))
        unknown.push_back(name);
      else
        define_constant(formula, name, formula.number(), reader.constants);
    for (const char *const path : {"Frequency", "Angular frequency"})
      reader.value(path).require(!mentions(reader.value(path).text(), unknown),
                                 "cannot depend on the frequency");
    reader.value("Mesh/Scale")
      .require(!mentions(reader.value("Mesh/Scale").text(), unknown) ||
                 !reader.parameters.is_changed("Mesh/Surfaces"),
               "cannot depend on the frequency with Mesh/Surfaces");
    read_list();
    check_use_of_names();
  }


  void
  Frequencies::check_use_of_names() const
  {
    std::string formulas;
    for (const Declaration &entry : declarations())
      if (entry.path != "Constants" && entry.path != "Frequency tables")
        formulas += reader.parameters.get(entry.path) + ' ';
    std::vector<std::string> names;
    for (const auto &[name, formula] : definitions(reader))
      {
        names.push_back(name);
        formulas += formula.text() + ' ';
      }

    for (const Table &table : tables)
      {
        table.parameter.require(mentions(formulas, table.names),
                                "no parameter uses " + listed(table.names));
        names.insert(names.end(), table.names.begin(), table.names.end());
      }
    const std::set<std::string> used = words_in(formulas);
    for (const std::string &name : names)
      if (used.count(name) == 0)
        reader.note("no parameter uses the name " + in_quotes(name));
  }


  void
  Frequencies::read_tables()
  {
    for (const ValueReader &item : reader.value("Frequency tables").items(';'))
      {
        const auto [names, name] = item.labelled(':', "name, name: file");
        item.require(!name.is(""), "the name of a file is missing");
        const auto file = reader.parameters.find_file("Frequency tables",
                                                      unquoted(name.text()));
        const NumberTable &rows =
          reader.table("Frequency tables",
                       file,
                       split("frequency," + names, ','));
        tables.push_back({item, split(names, ','), file, &rows});
        for (std::size_t row = 1; row < rows.n_rows(); ++row)
          if ((rows(row, 0) - rows(row - 1, 0)) * (rows(1, 0) - rows(0, 0)) <=
              0)
            refuse(file.string(),
                   ": the frequencies must rise or fall, but ",
                   rows(row, 0),
                   " follows ",
                   rows(row - 1, 0));
      }
  }


  void
  Frequencies::read_list()
  {
    reader.exclusive("Angular frequency", "Frequency");
    const bool is_in_hertz = reader.parameters.is_changed("Frequency");
    if (is_in_hertz && reader.parameters.is_given("Angular frequency"))
      reader.note(reader.parameters.describe("Angular frequency") +
                  " gives way to Frequency");
    const ValueReader list =
      reader.value(is_in_hertz ? "Frequency" : "Angular frequency")
        .or_else("20*pi");
    for (const ValueReader &item : list.items(','))
      for (const double number : expand_range(item, angular.size()))
        {
          in_hertz.push_back(is_in_hertz ? number : number / (2 * pi));
          angular.push_back(is_in_hertz ? number * (2 * pi) : number);
        }
    list.require(!angular.empty(), "a frequency is missing");
  }


  ParameterReader
  Frequencies::reader_at(const std::size_t index) const
  {
    ParameterReader result = reader;
    Constants &constants = result.constants;
    constants.clear();
    if (is_listed("f", varying_names))
      constants["f"] = in_hertz[index];
    if (is_listed("omega", varying_names))
      constants["omega"] = angular[index];
    for (const Table &table : tables)
      {
        const NumberTable &rows = *table.rows;
        for (std::size_t i = 0; i < table.names.size(); ++i)
          if (const auto number = interpolate(rows, i + 1, in_hertz[index]))
            define_constant(result.value("Frequency tables"),
                            table.names[i],
                            *number,
                            constants);
          else
            refuse(table.file.string(),
                   ": its frequencies reach only from ",
                   rows(0, 0),
                   " to ",
                   rows(rows.n_rows() - 1, 0),
                   " Hz");
      }
    for (const auto &[name, formula] : definitions(result))
      define_constant(formula, name, formula.number(), constants);
    return result;
  }


  bool
  Frequencies::are_used() const
  {
    return std::any_of(declarations().begin(),
                       declarations().end(),
                       [&](const Declaration &entry) {
                         return mentions(reader.parameters.get(entry.path),
                                         varying_names);
                       });
  }
} // namespace dealpw::internal
