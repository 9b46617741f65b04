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

  /** All bytes of a file. */
  std::string
  read_bytes(const std::filesystem::path &file);

  /**
   * Text in UTF-8 with '\n' line ends and plain spaces, from UTF-8, UTF-16,
   * UTF-32 or Latin-1 with any line ends.
   *
   * No library at hand does this. The Boost that deal.II 9.4 and 9.5 bundle has
   * neither Locale nor Nowide, and `<codecvt>` is deprecated. iconv would still
   * need code to detect the encoding and to fall back to Latin-1.
   */
  std::string
  decode_text(std::string_view bytes);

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
   * The trimmed parts between separators outside parentheses. Unlike deal.II's
   * `split_string_list()`, this keeps `max(a, b)` in one part.
   */
  std::vector<std::string>
  split(std::string_view text, char separator);

  /** The number that the whole text spells, in any locale. */
  std::optional<double>
  to_number(std::string_view text);

  /** A user's text for a message: in quotes, short and printable. */
  std::string
  in_quotes(std::string_view text);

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
