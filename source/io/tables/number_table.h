// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_tables_number_table_h
#define dealpw_io_tables_number_table_h

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/geometry.h"

namespace dealpw::internal
{
  /** Rows of equally many finite numbers. */
  class NumberTable
  {
  public:
    /**
     * Parse the bytes of a text file, and refuse a table without rows.
     *
     * @param columns What each column holds. Those that a header names are put
     *   in this order, and if it names all, other columns are skipped. If this
     * is empty, the first row tells their number.
     * @param optional Those of the `columns` that the file may lack.
     */
    NumberTable(std::string_view bytes,
                const std::vector<std::string> &columns,
                const std::vector<std::string> &optional = {});

    std::size_t
    n_rows() const
    {
      return numbers.size() / n_columns();
    }

    std::size_t
    n_columns() const
    {
      return places.size();
    }

    double
    operator()(const std::size_t row, const std::size_t column) const
    {
      return numbers[row * n_columns() + column];
    }

    /** The first `dimension` numbers of a row. */
    Position
    point(std::size_t row, unsigned int dimension) const;

    /** For each column, its place in a row of the file. One that the file lacks
     * holds zeros. */
    std::vector<std::optional<std::size_t>> places;

    /** For each column; empty if it has none. */
    std::vector<std::string> headings;

    /** The headings of the numbers that were skipped, unless they are labels.
     */
    std::vector<std::string> unused;

    /** A sentence if a heading has a unit such as mm, which is not converted.
     */
    std::string doubt;

    /** Row by row. */
    std::vector<double> numbers;
  };


  /** The names of the coordinates, and then `others`. */
  std::vector<std::string>
  point_columns(unsigned int dimension,
                const std::vector<std::string> &others = {});

  /** Refuse a file that starts like one of a known kind that is not read. */
  void
  refuse_foreign_file(std::string_view bytes);
} // namespace dealpw::internal

#endif
