// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_tables_table_line_h
#define dealpw_io_tables_table_line_h

#include <optional>
#include <string_view>
#include <vector>

namespace dealpw::internal
{
  /** A line up to its comment. A spreadsheet's #N/A starts none. */
  std::string_view
  before_comment(std::string_view line);

  /** A number with a decimal point or a decimal comma. */
  std::optional<double>
  number_in(std::string_view cell);


  /** A line of a table, split into cells. It refers to the text. */
  struct TableLine
  {
    TableLine(std::string_view whole, std::size_t number);

    bool
    is_number(std::size_t cell) const;

    /** Among the cells from `first` up to `end`. */
    std::size_t
    n_numbers(std::size_t first = 0, std::size_t end = -1) const;

    /** The cells up to the last number. What follows is a note. */
    std::size_t
    n_cells_without_notes() const;

    /** Whether the cells from `first` on are 0, 1, ..., as pandas heads columns
     * without names. */
    bool
    counts_from(std::size_t first) const;

    /** Whether it has numbers, and is neither a comment nor pandas' header
     * ",0,1". */
    bool
    is_data() const;

    std::size_t number;

    /** Without its comment; or, if it is all comment, without the # or %. */
    std::string_view text;
    bool is_comment;

    char separator = ' ';
    std::vector<std::string_view> cells;
  };
} // namespace dealpw::internal

#endif
