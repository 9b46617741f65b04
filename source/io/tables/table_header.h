// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_io_tables_table_header_h
#define dealpw_io_tables_table_header_h

#include <optional>
#include <string>
#include <vector>

// What the headings of a table's columns mean.
namespace dealpw::internal
{
  /** Whether it is x, y or z. */
  bool
  is_coordinate(const std::string &column);

  /** For each of the `columns`, the place of the heading that names it, if any.
   * Refuses two headings that name a column equally well. */
  std::vector<std::optional<std::size_t>>
  find_columns(const std::vector<std::string> &headings,
               const std::vector<std::string> &columns);

  /** Refuse a heading that stands over `column`, but names another quantity or
   * unit. */
  void
  check_heading(const std::string &heading, const std::string &column);

  /** Refuse a line above the rows that is not their header, but suggests other
   * columns, or another order of them. */
  void
  check_title(const std::string &title,
              const std::vector<std::string> &columns);

  /** The unit in a heading if it is a common one other than SI's, such as "mm";
   * or else nothing. */
  std::string
  foreign_unit(const std::string &heading);

  /** Whether the column only numbers or describes the rows. */
  bool
  is_label(const std::string &heading);

  /** Whether this is one of the words of the text, in any case. */
  bool
  has_word(const std::string &text, const std::string &word);
} // namespace dealpw::internal

#endif
