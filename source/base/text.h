// SPDX-License-Identifier: LGPL-2.1-or-later

#ifndef dealpw_base_text_h
#define dealpw_base_text_h

#include <array>
#include <exception>
#include <filesystem>
#include <new>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "base/geometry.h"

namespace dealpw::internal
{
  /** The parts, as a stream prints them. */
  template <typename... Parts>
  std::string
  join(const Parts &...parts)
  {
    std::ostringstream out;
    (out << ... << parts);
    return out.str();
  }

  /** Throw a dealpw::Error. */
  [[noreturn]] void
  throw_error(const std::string &message);

  /** Throw a dealpw::Error whose message is made of the parts. */
  template <typename... Parts>
  [[noreturn]] void
  refuse(const Parts &...parts)
  {
    throw_error(join(parts...));
  }

  /** What an exception says, on one line and without deal.II's frame. */
  std::string
  cause_of(const std::exception &exception);

  /** Run `work`, and put `context` in front of the message if it throws. */
  template <typename Work>
  auto
  in_context(const std::string &context, const Work &work)
  {
    try
      {
        return work();
      }
    catch (const std::bad_alloc &)
      {
        throw;
      }
    catch (const std::exception &exception)
      {
        refuse(context, ": ", cause_of(exception));
      }
  }

  inline constexpr double max_text_bytes = 0x1p31 - 1;

  /** All bytes of a file. */
  std::string
  read_bytes(const std::filesystem::path &file,
             double max_bytes = max_text_bytes);

  enum class Tabs
  {
    to_spaces,
    kept
  };

  /** Text in UTF-8 with '\n' line ends and plain spaces, from any encoding that ICU recognizes. */
  std::string
  decode_text(std::string_view bytes, Tabs tabs = Tabs::to_spaces);

  /** Whether decoded text holds control characters, as binary data does. */
  bool
  looks_binary(std::string_view text);

  /** The text without white space at its ends. */
  std::string_view
  trim(std::string_view text);

  /** The text with its ASCII letters in lower case. */
  std::string
  lower_case(std::string_view text);

  /** Remove the first line from `text`, and return it. */
  std::string_view
  take_line(std::string_view &text);

  /**
   * The trimmed parts between separators outside parentheses and double quotes.
   * Unlike deal.II's `split_string_list()`, this keeps `max(a, b)` in one part.
   */
  std::vector<std::string>
  split(std::string_view text, char separator);

  /** The trimmed text, without quotation marks that enclose all of it. */
  std::string
  unquoted(std::string_view text);

  /** The number that the whole text spells, in any locale. */
  std::optional<double>
  to_number(std::string_view text);

  /** A user's text for a message: in quotes, short and printable. */
  std::string
  in_quotes(std::string_view text);

  /** The items between commas. */
  std::string
  listed(const std::vector<std::string> &items);

  /** A point for a message: "(1, 2)". */
  std::string
  describe(const Position &point, unsigned int dimension);

  /** A number with this many significant digits. */
  std::string
  rounded(double value, int digits = 3);

  /** The shortest text that reads back as the same number. */
  std::string
  exact_text(double value);
} // namespace dealpw::internal

#endif
