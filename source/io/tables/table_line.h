// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_tables_table_line_h
#define dealpw_io_tables_table_line_h

#include <string_view>
#include <vector>

namespace dealpw::internal
{
  /** A line up to its comment. A spreadsheet's #N/A starts none. */
  std::string_view
  before_comment(std::string_view line);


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

    /** Whether it has numbers, and is neither a comment nor the header ",0,1"
     * that pandas writes for columns without names. */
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
