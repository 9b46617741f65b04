// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <string>

#include "base/text.h"
#include "io/tables/table_line.h"

namespace dealpw::internal
{
  namespace
  {
    using Cells = std::vector<std::string_view>;

    /** The parts between separators outside quotes, less the empty ones at the
     * end. A run of spaces or of tabs is one separator. */
    Cells
    cells_between(const std::string_view line, const char separator)
    {
      Cells cells;
      const bool is_blank = separator == ' ' || separator == '\t';
      bool is_quoted = false;
      for (std::size_t i = 0, start = 0; i <= line.size(); ++i)
        if (i == line.size() || (!is_quoted && (line[i] == separator ||
                                                (is_blank && line[i] == '\t'))))
          {
            std::string_view cell = trim(line.substr(start, i - start));
            if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
              cell = trim(cell.substr(1, cell.size() - 2));
            if (!cell.empty() || !is_blank)
              cells.push_back(cell);
            start = i + 1;
          }
        else if (line[i] == '"')
          is_quoted = !is_quoted;
      while (!cells.empty() && cells.back().empty())
        cells.pop_back();
      return cells;
    }


    /** Whether the cell goes on after a number, which hints at the wrong
     * separator. */
    bool
    joins_numbers(const std::string_view cell)
    {
      const std::size_t blank = cell.find_first_of(" \t");
      return (blank != std::string_view::npos &&
              to_number(cell.substr(0, blank))) ||
             (!cell.empty() && cell.back() == ',');
    }
  } // namespace


  std::string_view
  before_comment(const std::string_view line)
  {
    const std::size_t start = line.find('#');
    if (start == std::string_view::npos)
      return line;
    for (const std::string_view error :
         {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"})
      if (line.substr(start, error.size()) == error)
        return line;
    return line.substr(0, start);
  }


  std::optional<double>
  number_in(const std::string_view cell)
  {
    if (cell.find(',') == std::string_view::npos)
      return to_number(cell);
    std::string with_point(cell);
    std::replace(with_point.begin(), with_point.end(), ',', '.');
    return to_number(with_point);
  }


  TableLine::TableLine(const std::string_view whole, const std::size_t number)
    : number(number)
    , text(before_comment(whole))
    , is_comment(trim(text).empty() || trim(text)[0] == '%')
  {
    if (is_comment)
      text =
        whole.substr(std::min(whole.find_first_not_of(" \t#%"), whole.size()));

    // The comma comes last: beside another separator, it is a decimal mark.
    for (const char mark : {';', '|', '\t', ','})
      if (trim(text).find(mark) != std::string_view::npos)
        {
          cells = cells_between(text, separator = mark);
          if (mark == ';' || mark == '|' ||
              std::none_of(cells.begin(), cells.end(), joins_numbers))
            return;
        }
    cells = cells_between(text, separator = ' ');
  }


  bool
  TableLine::is_number(const std::size_t cell) const
  {
    return cell < cells.size() && number_in(cells[cell]);
  }


  std::size_t
  TableLine::n_numbers(const std::size_t first, const std::size_t end) const
  {
    std::size_t n = 0;
    for (std::size_t cell = first; cell < std::min(end, cells.size()); ++cell)
      n += is_number(cell) ? 1 : 0;
    return n;
  }


  std::size_t
  TableLine::n_cells_without_notes() const
  {
    std::size_t n = cells.size();
    while (n > 0 && !is_number(n - 1))
      --n;
    return n;
  }


  bool
  TableLine::counts_from(const std::size_t first) const
  {
    for (std::size_t i = first; i < cells.size(); ++i)
      if (cells[i] != std::to_string(i - first))
        return false;
    return cells.size() > first + 1;
  }


  bool
  TableLine::is_data() const
  {
    return !is_comment && n_numbers() > 0 &&
           !(cells[0].empty() && counts_from(1));
  }
} // namespace dealpw::internal
