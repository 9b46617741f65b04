// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_tables_table_layout_h
#define dealpw_io_tables_table_layout_h

#include <optional>
#include <string>

#include "io/tables/table_line.h"

namespace dealpw::internal
{
  /** Where the rows of a table start, and where each column is in them. */
  class TableLayout
  {
  public:
    /** The arguments are those of NumberTable. The text must outlive this. */
    TableLayout(std::string_view text,
                std::vector<std::string> columns,
                std::vector<std::string> optional);

    const TableLine &
    row() const
    {
      return lines[first_row];
    }

    /** The lines above the first row. */
    std::vector<std::string>
    titles() const;

    /** Refuse a row that lacks cells, or has further numbers. */
    void
    check_width(const TableLine &line) const;

    std::vector<std::string> columns;

    /** One for each cell of a row, or none. */
    std::vector<std::string> headings;

    /** For each column, its cell. */
    std::vector<std::optional<std::size_t>> places;

  private:
    /** Whether the line can hardly be a title. */
    bool
    is_plain_row(const TableLine &line) const;

    /** Of the lines that fit the row below them, take the one that names the
     * most columns. */
    void
    find_header();

    /** The cells of the first row that no column has, and that hold no label.
     */
    std::vector<std::size_t>
    free_cells() const;

    /** Give the columns that the header does not name the free cells. */
    void
    place_columns();

    /** The names of the columns that have a place. */
    std::vector<std::string>
    present_columns() const;

    std::vector<std::string> optional;
    std::size_t n_required;

    /** Those that are not empty, up to the first plain row. */
    std::vector<TableLine> lines;
    std::size_t header_line = -1;
    std::size_t first_row = 0;
    std::size_t n_named = 0;

    /** The range of a row's cells, without its notes. */
    std::size_t least_cells = 0;
    std::size_t most_cells = 0;
  };
} // namespace dealpw::internal

#endif
