// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <tuple>

#include "base/text.h"
#include "io/tables/table_header.h"
#include "io/tables/table_layout.h"

namespace dealpw::internal
{
  namespace
  {
    /** The headings in a line, each above its cell of `row`; or none if they do
     * not fit. */
    std::vector<std::string>
    headings_over(const TableLine &line, const TableLine &row)
    {
      // Between spaces, a unit stands apart from its name.
      std::vector<std::string> headings;
      long depth = 0;
      for (const std::string_view cell : line.cells)
        {
          if (line.separator == ' ' && !headings.empty() &&
              (depth > 0 || cell.find_first_of("([") == 0))
            headings.back().append(" ").append(cell);
          else if (!headings.empty() || cell.empty() || cell.back() != ':')
            headings.emplace_back(cell);
          for (const char c : cell)
            depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
        }

      // The row labels of pandas and of R have no heading.
      const std::size_t least = row.n_cells_without_notes();
      if (headings.size() + 1 == least && !line.is_comment &&
          (line.text[0] == '\t' || row.text[0] == '"'))
        headings.emplace(headings.begin());
      const bool may_be_longer = line.separator != ' ' &&
                                 line.separator == row.separator &&
                                 !line.is_comment;
      return headings.size() >= least &&
                 (headings.size() <= row.cells.size() || may_be_longer) ?
               headings :
               std::vector<std::string>();
    }
  } // namespace


  TableLayout::TableLayout(std::string_view text,
                           std::vector<std::string> given_columns,
                           std::vector<std::string> given_optional)
    : columns(std::move(given_columns))
    , optional(std::move(given_optional))
    , n_required(std::max<std::size_t>(1, columns.size() - optional.size()))
  {
    for (std::size_t number = 1;
         !text.empty() && (lines.empty() || !is_plain_row(lines.back()));
         ++number)
      if (const TableLine line(take_line(text), number); !line.cells.empty())
        lines.push_back(line);
    find_header();
    if (first_row == lines.size())
      refuse("has no row of numbers");
    in_context(join("line ", row().number), [&] { place_columns(); });

    // A header settles the order of the columns, but may not tell the unit.
    const bool is_in_doubt =
      n_named < n_required ||
      (columns[0] == "frequency" && !has_word(listed(headings), "hz"));
    for (std::size_t i = 0; i < first_row && is_in_doubt; ++i)
      if (i != header_line)
        check_title(std::string(lines[i].text),
                    n_named < n_required ? present_columns() :
                                           std::vector{columns[0]});
  }


  std::vector<std::string>
  TableLayout::titles() const
  {
    std::vector<std::string> texts;
    for (std::size_t i = 0; i < first_row; ++i)
      texts.emplace_back(lines[i].text);
    return texts;
  }


  void
  TableLayout::check_width(const TableLine &line) const
  {
    if (line.cells.size() < least_cells ||
        (line.cells.size() > most_cells &&
         line.n_cells_without_notes() > most_cells))
      refuse("expected ",
             most_cells,
             " columns like the first row, but found ",
             line.cells.size());
  }


  bool
  TableLayout::is_plain_row(const TableLine &line) const
  {
    const std::size_t size = line.cells.size();
    const std::size_t n = line.is_data() ? line.n_numbers() : 0;
    const bool has_run =
      n > 1 && (line.n_numbers(0, n) == n || line.n_numbers(size - n) == n);
    return n >= n_required && (2 * n > size || has_run);
  }


  void
  TableLayout::find_header()
  {
    // A first row with a mistake in it must not pass for a title.
    const auto may_be_row = [&](const TableLine &line) {
      return is_plain_row(line) ||
             (line.is_data() && (line.cells.size() == n_required ||
                                 line.cells.size() == columns.size() ||
                                 2 * line.n_numbers() > line.cells.size()));
    };
    first_row =
      std::find_if(lines.begin(), lines.end(), may_be_row) - lines.begin();

    std::size_t next_row = lines.size();
    for (std::size_t i = lines.size(); i-- > 0 && !columns.empty();)
      if (lines[i].is_data())
        next_row = i;
      else if (next_row < lines.size() &&
               (!lines[i].is_comment || lines[i].n_numbers() == 0))
        {
          const auto own = headings_over(lines[i], lines[next_row]);
          const auto found = find_columns(own, columns);
          const std::size_t n =
            found.size() - std::count(found.begin(), found.end(), std::nullopt);
          const bool has_other_names =
            headings.empty() && !lines[i].is_comment && next_row <= first_row &&
            own.size() == lines[next_row].cells.size() &&
            own.size() >= n_required;
          if (n > n_named || has_other_names)
            std::tie(headings, places, n_named, header_line, first_row) =
              std::tuple(own, found, n, i, next_row);
        }

    // The lines between the header and the rows hold units.
    for (std::size_t i = header_line + 1; !headings.empty() && i < first_row;
         ++i)
      if (const auto &units = lines[i].cells;
          units.size() == headings.size() ||
          (units.size() < headings.size() && !lines[i].is_comment))
        for (std::size_t cell = 0; cell < units.size(); ++cell)
          headings[cell] += join(" (", units[cell], ')');
  }


  std::vector<std::size_t>
  TableLayout::free_cells() const
  {
    std::vector<std::size_t> cells;
    for (std::size_t cell = 0;
         cell <
         std::min(row().cells.size(),
                  std::max(columns.size(), row().n_cells_without_notes()));
         ++cell)
      {
        const bool is_skipped =
          headings.empty() ?
            cells.empty() && row().cells[cell].empty() :
            cell >= headings.size() ||
              (headings.size() > n_required && is_label(headings[cell]));
        if (!is_skipped && std::count(places.begin(), places.end(), cell) == 0)
          cells.push_back(cell);
      }
    return cells;
  }


  void
  TableLayout::place_columns()
  {
    places.resize(columns.size());
    if (columns.empty())
      {
        if (first_row > 0 && !lines[first_row - 1].is_comment &&
            lines[first_row - 1].cells[0].empty())
          headings = headings_over(lines[first_row - 1], row());
        columns.resize(row().cells.size());
        columns.resize(free_cells().size());
        places.resize(columns.size());
      }
    const std::vector<std::size_t> free = free_cells();

    // Of the optional columns, only leading ones need no name, and only if all
    // have room.
    const bool has_room =
      free.size() + n_named >= columns.size() && !free.empty() &&
      std::all_of(places.begin(), places.end(), [&](const auto &place) {
        return !place || place > free[0];
      });
    std::size_t n_placed = 0;
    for (std::size_t c = 0; c < columns.size(); ++c)
      if (!places[c] &&
          (std::count(optional.begin(), optional.end(), columns[c]) == 0 ||
           (has_room && c < optional.size() && columns[c] == optional[c])))
        {
          places[c] =
            n_placed < free.size() ? free[n_placed] : row().cells.size();
          ++n_placed;
        }

    const std::vector<std::string> present = present_columns();
    const std::size_t end =
      std::max_element(places.begin(), places.end())->value_or(0) + 1;
    if (end > row().cells.size() ||
        (n_placed > 0 && n_placed < free.size() &&
         free[n_placed] < row().n_cells_without_notes()))
      refuse("expected ",
             present.size(),
             " columns (",
             listed(present),
             "), but found ",
             std::min(free.size() + n_named, row().cells.size()));

    // A title may have as many words as there are columns.
    auto used = places;
    used.erase(std::remove(used.begin(), used.end(), std::nullopt), used.end());
    if (n_named > 0 && n_placed > 0 &&
        !std::is_sorted(used.begin(), used.end()) &&
        (lines[header_line].is_comment || lines[header_line].separator == ' '))
      refuse(in_quotes(lines[header_line].text),
             " above it may be a title or a header; name all of the columns ",
             listed(present));

    const bool keeps_gaps =
      !headings.empty() && row().separator != ' ' && row().separator != '\t';
    least_cells =
      keeps_gaps ? end : std::max(end, row().n_cells_without_notes());
    most_cells = keeps_gaps ? headings.size() : least_cells;
  }


  std::vector<std::string>
  TableLayout::present_columns() const
  {
    std::vector<std::string> names;
    for (std::size_t c = 0; c < columns.size(); ++c)
      if (places[c])
        names.push_back(columns[c]);
    return names;
  }
} // namespace dealpw::internal
