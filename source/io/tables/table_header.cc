// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cctype>
#include <map>
#include <utility>

#include "base/text.h"
#include "io/tables/table_header.h"

namespace dealpw::internal
{
  namespace
  {
    using Words = std::vector<std::string>;

    /** The runs of letters and digits, in lower case. */
    Words
    words_of(const std::string_view text)
    {
      Words words(1);
      for (const char c : lower_case(text))
        if (std::isalnum(static_cast<unsigned char>(c)) != 0 || (c & 0x80) != 0)
          words.back() += c;
        else if (!words.back().empty())
          words.emplace_back();
      if (words.back().empty())
        words.pop_back();
      return words;
    }


    bool
    has_any(const Words &words, const Words &wanted)
    {
      return std::find_first_of(words.begin(),
                                words.end(),
                                wanted.begin(),
                                wanted.end()) != words.end();
    }


    const Words real_part{"re", "real"};
    const Words imaginary_part{"im", "imag", "imaginary"};
    const Words angles{"phase",
                       "angle",
                       "arg",
                       "phi",
                       "theta",
                       "azimuth",
                       "deg",
                       "degrees",
                       "rad",
                       "delay"};
    const Words angular{"omega", "ω", "angular"};


    /** The words for a column. In 2D, y has those of z too. */
    Words
    synonyms(const std::string &column, const bool is_2d)
    {
      static const std::map<std::string, Words> known{
        {"x", {"easting", "range", "distance"}},
        {"y", {"northing"}},
        {"z", {"depth", "height", "elevation"}},
        {"re", real_part},
        {"im", imaginary_part},
        {"frequency", {"f", "freq", "hz", "khz", "mhz", "omega", "ω"}},
        {"speed", {"vp", "c", "velocity", "vel", "value"}},
        {"density", {"rho", "ρ", "value"}},
        {"absorption", {"value"}}};
      Words words = known.count(column) > 0 ? known.at(column) : Words();
      words.push_back(lower_case(column));
      if (is_coordinate(column))
        for (const char *const affix :
             {"s", "r", "g", "pos", "coord", "src", "rec"})
          words.insert(words.end(), {affix + column, column + affix});
      if (column == "y" && is_2d)
        for (const std::string &word : synonyms("z", false))
          words.push_back(word);
      return words;
    }


    /** How well a heading names a column: 5 and 4 for its name in the same and
     * in another case, 3 and 2 for a synonym and a one-letter synonym, 1 for a
     * synonym among other words, and else 0. */
    unsigned int
    fit_of(const std::string &heading,
           const std::string &column,
           const bool is_2d)
    {
      const std::string name(
        trim(heading.substr(0, heading.find_first_of("([/"))));
      const Words words = synonyms(column, is_2d);
      const bool is_axis =
        is_coordinate(column) && is_coordinate(lower_case(name));
      if (!is_axis && lower_case(name) == lower_case(column))
        return name == column ? 5 : 4;
      if (has_any({lower_case(name)}, words))
        return is_axis || name.size() > 1 ? 3 : 2;

      // "a (real)" and "a (imag)" differ only in their brackets.
      return has_any(words_of(column == "re" || column == "im" ? heading :
                                                                 name),
                     words) ?
               1 :
               0;
    }
  } // namespace


  bool
  is_coordinate(const std::string &column)
  {
    return column == "x" || column == "y" || column == "z";
  }


  std::vector<std::optional<std::size_t>>
  find_columns(const Words &headings, const Words &columns)
  {
    const bool is_2d = !has_any(columns, {"z"});
    std::vector<std::optional<std::size_t>> places(columns.size());
    std::vector<bool> is_taken(headings.size());
    for (unsigned int fit = 5; fit > 0; --fit)
      for (std::size_t c = 0; c < columns.size(); ++c)
        for (std::size_t h = 0, end = places[c] ? 0 : headings.size(); h < end;
             ++h)
          if (!is_taken[h] && fit_of(headings[h], columns[c], is_2d) == fit)
            {
              if (const auto other = places[c])
                refuse("the header has two columns for ",
                       columns[c],
                       ": ",
                       in_quotes(headings[*other]),
                       " and ",
                       in_quotes(headings[h]));
              places[c] = h;
              is_taken[h] = true;
            }
    return places;
  }


  void
  check_heading(const std::string &heading, const std::string &column)
  {
    const Words words = words_of(heading);
    const auto refuse_if = [&](const bool condition,
                               const std::string &reason) {
      if (condition)
        refuse("the header has ", in_quotes(heading), ", but ", reason);
    };
    refuse_if(column == "frequency" &&
                (has_any(words, angular) ||
                 has_any(words, {"rad", "khz", "mhz", "ghz"})),
              "frequencies must be in Hz");

    // Programs number the columns that have no names: "V4".
    const bool is_numbered =
      words.empty() ||
      std::isdigit(static_cast<unsigned char>(words[0].back())) != 0;
    const bool is_named = lower_case(heading) == lower_case(column);
    const bool is_real = has_any(words_of(column), real_part);
    const bool is_imaginary = has_any(words_of(column), imaginary_part);
    refuse_if(
      !is_named && ((is_real && has_any(words, imaginary_part)) ||
                    (is_imaginary &&
                     (has_any(words, real_part) || has_any(words, angles))) ||
                    (column == "im" && !is_numbered &&
                     lower_case(heading).find("im") == std::string::npos)),
      "the table must hold the real and then the imaginary part, and no "
      "phase. That column is " +
        column);
    refuse_if(is_coordinate(column) && has_any(words, angles),
              "the coordinates must be Cartesian");

    const Words quantities{"speed", "density", "absorption"};
    if (has_any(quantities, {column}) && fit_of(heading, column, false) == 0)
      refuse_if(has_any(words,
                        {"q", "qp", "vs", "slowness", "dt", "dtc", "dtp"}) ||
                  std::any_of(quantities.begin(),
                              quantities.end(),
                              [&](const std::string &other) {
                                return fit_of(heading, other, false) > 0;
                              }),
                "that column must hold the " + column);
  }


  void
  check_title(const std::string &title, const Words &columns)
  {
    const Words words = words_of(title);
    const bool is_2d = !has_any(columns, {"z"});
    std::size_t last = 0;
    std::vector<bool> is_seen(columns.size());
    for (std::size_t w = 0; w < words.size(); ++w)
      {
        // "Up to 4 kHz" says nothing of a column.
        const bool is_figure = w > 0 && to_number(words[w - 1]);
        if (has_any(columns, {"frequency"}) && !is_figure)
          check_heading(words[w], "frequency");
        bool is_misleading =
          has_any(columns, {"im"}) && !is_figure && has_any({words[w]}, angles);
        for (std::size_t c = 0; c < columns.size(); ++c)
          if (!is_seen[c] && (words[w].size() > 1 || is_coordinate(words[w])) &&
              has_any({words[w]}, synonyms(columns[c], is_2d)) &&
              (is_coordinate(columns[c]) || words[w] == columns[c]))
            {
              is_seen[c] = true;
              is_misleading |=
                c < std::exchange(last, c) &&
                (is_coordinate(words[w]) || !is_coordinate(columns[c]));
            }
        if (is_misleading)
          refuse("the line ",
                 in_quotes(title),
                 " suggests other columns than ",
                 listed(columns),
                 ", or another order, but does not fit the rows as their "
                 "header; give each column one heading");
      }
  }


  std::string
  foreign_unit(const std::string &heading)
  {
    for (const char *const unit :
         {"µm", "mm", "cm", "km", "ft", "feet", "inch", "cc", "cm3"})
      if (has_word(heading, unit))
        return unit;
    return {};
  }


  bool
  is_label(const std::string &heading)
  {
    const Words words = words_of(heading);
    return words.empty() || has_any(words,
                                    {"id",
                                     "i",
                                     "n",
                                     "index",
                                     "unnamed",
                                     "no",
                                     "nr",
                                     "number",
                                     "row",
                                     "name",
                                     "label",
                                     "note",
                                     "notes",
                                     "comment",
                                     "element",
                                     "channel",
                                     "station"});
  }


  bool
  has_word(const std::string &text, const std::string &word)
  {
    return has_any(words_of(text), {word});
  }
} // namespace dealpw::internal
