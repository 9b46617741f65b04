// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_model_number_table_h
#define dealpw_model_number_table_h

#include <filesystem>
#include <string>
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
     * @param columns What each column holds. Those that a header calls by
     *   these names are put in this order, and if it names all, other columns
     *   are skipped. If this is empty, the first row tells their number.
     */
    NumberTable(std::string_view bytes,
                const std::vector<std::string> &columns);

    /** The same from a file, whose name the errors give. */
    static NumberTable
    read(const std::filesystem::path &file,
         const std::vector<std::string> &columns);

    std::size_t
    n_rows() const
    {
      return numbers.size() / width;
    }

    std::size_t
    n_columns() const
    {
      return width;
    }

    double
    operator()(const std::size_t row, const std::size_t column) const
    {
      return numbers[row * width + column];
    }

    /** The first `dimension` numbers of a row. */
    Position
    point(std::size_t row, unsigned int dimension) const;

  private:
    std::size_t width = 0;
    std::vector<double> numbers;
  };


  /** The names of the coordinates, and then `others`. */
  std::vector<std::string>
  point_columns(unsigned int dimension,
                const std::vector<std::string> &others = {});

  /** A line up to its comment. A spreadsheet's #N/A starts none. */
  std::string_view
  before_comment(std::string_view line);

  /** Refuse a file that starts like one of a known kind that is not read. */
  void
  refuse_foreign_file(std::string_view bytes);
} // namespace dealpw::internal

#endif
